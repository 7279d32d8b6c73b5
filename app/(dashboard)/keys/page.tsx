import { KeyRound, SearchX } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { ClearFilters, FilterBar, FilterSearch, FilterSelect } from "@/components/filters/filters";
import { Pagination } from "@/components/filters/pagination";
import { capitalize } from "@/components/format";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { can } from "@/lib/base/access/permissions";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import type { Mode } from "@/lib/base/input/fields";
import { grantableScopes } from "@/lib/features/keys/grantable-scopes";
import { KEY_STATUSES } from "@/lib/features/keys/key-status";
import { countKeys, listKeys, type ListKeysInput } from "@/lib/features/keys/read-keys";
import { readKeyTraffic } from "@/lib/features/usage/key-traffic";
import { CreateKeyDialog } from "./_components/create-key-dialog";
import { KeysTable } from "./_components/keys-table";
import { ModeTabs } from "./_components/mode-tabs";
import { readProjectOptions } from "./_components/project-options";

export const metadata: Metadata = { title: "Keys" };

const FILTERS = ["q", "status", "project_id", "created_by"];
const STATUS_OPTIONS = KEY_STATUSES.map((value) => ({ value, label: capitalize(value) }));
const WHOLE_KEY_ID = /^key_[\w-]{6}$/;

/** A pasted key is found whichever tab and filters happen to be chosen. */
function toListInput(query: Partial<Record<string, string>>, mode: Mode): ListKeysInput {
  if (query.q && WHOLE_KEY_ID.test(query.q)) return { q: query.q };
  const given = [...FILTERS, "cursor"].filter((name) => query[name]);
  return { mode, ...Object.fromEntries(given.map((name) => [name, query[name]])) };
}

function NoKeysYet({ mode, mayCreate }: { mode: Mode; mayCreate: boolean }): ReactNode {
  return (
    <EmptyState
      icon={KeyRound}
      title={`No ${mode} keys yet`}
      action={mayCreate && <ButtonLink href="/keys?do=create">Create your first {mode} key</ButtonLink>}
    >
      {mode === "live"
        ? "Give each program its own key, so that you can watch, limit and revoke it alone."
        : "A test key returns fixtures in the real shape and costs nothing: use one in development and CI."}
      {!mayCreate && " An owner or a developer can create one."}
    </EmptyState>
  );
}

function NoMatch({ mode, problem }: { mode: Mode; problem?: string }): ReactNode {
  return (
    <EmptyState
      icon={SearchX}
      title={problem ? "These filters cannot be read" : `No ${mode} key matches`}
      action={<ButtonLink href="/keys">Show all keys</ButtonLink>}
    >
      {problem ??
        "Search by name or id, or paste a whole key. It may also be in the other tab, or in another workspace."}
    </EmptyState>
  );
}

export default async function KeysPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { actor, workspace, mode } = await requireMember();
  const query = await readQuery(searchParams);
  const [found, counts, projects] = await Promise.all([
    loadForPage(() => listKeys(actor, toListInput(query, mode))),
    countKeys(actor),
    readProjectOptions(actor),
  ]);
  const keys = found.ok ? found.value.data : [];
  const traffic = await readKeyTraffic(actor, {
    keyIds: keys.map(({ id }) => id),
    mode: keys[0]?.mode ?? mode,
    stepMinutes: 60,
    steps: 24,
  });
  const mayCreate = can(actor, "keys.create");
  const empty =
    counts[mode] === 0 && !query.q ? (
      <NoKeysYet mode={mode} mayCreate={mayCreate} />
    ) : (
      <NoMatch mode={mode} problem={found.ok ? undefined : found.message} />
    );

  return (
    <>
      <PageHeader
        title="Keys"
        description="Each key opens the API to one program, with its own scopes and limits."
        actions={
          mayCreate && (
            <CreateKeyDialog
              workspaceId={workspace.id}
              mode={mode}
              projects={projects}
              grantableScopes={grantableScopes(actor)}
            />
          )
        }
      />
      <ModeTabs mode={mode} counts={counts}>
        <FilterBar>
          <FilterSearch name="q" label="Search keys" placeholder="Search, or paste a whole key" />
          <FilterSelect name="status" label="Status" all="Any status" options={STATUS_OPTIONS} />
          <FilterSelect name="project_id" label="Project" all="All projects" options={projects} />
          {query.created_by && (
            <FilterSelect
              name="created_by"
              label="Created by"
              all="By anyone"
              options={[
                { value: query.created_by, label: `By ${keys[0]?.created_by?.email ?? "one person"}` },
              ]}
            />
          )}
          <ClearFilters names={FILTERS} />
        </FilterBar>
        <Card flush>
          <KeysTable
            actor={actor}
            mode={mode}
            keys={keys}
            projects={projects}
            traffic={traffic}
            empty={empty}
          />
        </Card>
        <Pagination nextCursor={found.ok ? found.value.next_cursor : null} />
      </ModeTabs>
      <AutoRefresh seconds={30} />
    </>
  );
}
