import { Download, KeyRound, SearchX } from "lucide-react";
import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { Pagination } from "@/components/filters/pagination";
import { formatCount } from "@/components/format";
import { ButtonAnchor, ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { hrefOf, pick, type Query } from "@/components/usage/links";
import { can } from "@/lib/base/access/permissions";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import type { Mode } from "@/lib/base/input/fields";
import { grantableScopes } from "@/lib/features/keys/grantable-scopes";
import { getKeyRules } from "@/lib/features/keys/key-rules";
import { countKeys, countMatchingKeys, listKeyCreators, listKeys } from "@/lib/features/keys/read-keys";
import { findReplacedKeys } from "@/lib/features/rotation/find-replaced-keys";
import { readKeyTraffic } from "@/lib/features/usage/key-traffic";
import { KeySelection } from "./_components/bulk/key-selection";
import { CreateKeyDialog } from "./_components/create-key-dialog";
import { KeyFilterBar } from "./_components/key-filter-bar";
import { stepsFor } from "./_components/key-steps";
import { KeysTable } from "./_components/keys-table";
import { LIST_PARAMETERS, toKeyFilters } from "./_components/list-query";
import { ModeTabs } from "./_components/mode-tabs";
import { readProjects, toProjectOptions } from "./_components/project-options";

export const metadata: Metadata = { title: "Keys" };

function NoKeysYet({ mode, mayCreate }: { mode: Mode; mayCreate: boolean }): ReactNode {
  return (
    <EmptyState
      icon={KeyRound}
      title={`No ${mode} keys yet`}
      docs="keys"
      action={mayCreate && <ButtonLink href="/keys?do=create">Create your first {mode} key</ButtonLink>}
    >
      {mode === "live"
        ? "Give each program its own key, so that you can watch, limit and revoke it alone."
        : "A test key returns sample data in the real shape and costs nothing: use one in development and CI."}
      {!mayCreate && " An owner or a developer can create one."}
    </EmptyState>
  );
}

function NoMatch({ mode, problem }: { mode: Mode; problem?: string }): ReactNode {
  return (
    <EmptyState
      icon={SearchX}
      title={problem ? "These filters cannot be read" : `No ${mode} key matches`}
      action={<ButtonLink href="/keys?status=any">Show all keys</ButtonLink>}
    >
      {problem ??
        "Search by name or id, or paste a whole key. It may also be in the other tab, or in another workspace."}
    </EmptyState>
  );
}

function HiddenKeys({ count, query }: { count: number; query: Query }): ReactNode {
  return (
    <>
      {formatCount(count, "revoked key is", "revoked keys are")} not shown.
      <Link
        href={hrefOf("/keys", { ...pick(query, LIST_PARAMETERS), status: "revoked" })}
        prefetch={false}
        className="link"
      >
        Show revoked keys
      </Link>
    </>
  );
}

export default async function KeysPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { actor, workspace, mode } = await requireMember();
  const query = await readQuery(searchParams);
  const filters = toKeyFilters(query, mode);
  const [found, counts, projects, creators, rules] = await Promise.all([
    loadForPage(() => listKeys(actor, { ...filters, cursor: query.cursor })),
    countKeys(actor),
    readProjects(actor).then(toProjectOptions),
    listKeyCreators(actor),
    mode === "live" ? getKeyRules(actor) : null,
  ]);
  const hidden =
    found.ok && filters.hide_revoked
      ? await countMatchingKeys(actor, { ...filters, hide_revoked: false, status: "revoked" })
      : 0;
  const keys = found.ok ? found.value.data : [];
  const traffic = await readKeyTraffic(actor, {
    keyIds: keys.map(({ id }) => id),
    mode: keys[0]?.mode ?? mode,
    stepMinutes: 60,
    steps: 24,
  });
  const mayCreate = can(actor, "keys.create");
  const empty =
    counts[mode] + hidden === 0 && !query.q && !query.status ? (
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
          <>
            {keys.length > 0 && (
              <ButtonAnchor
                href={hrefOf("/keys/export", {
                  ...pick(query, LIST_PARAMETERS),
                  mode,
                  workspace: workspace.id,
                })}
              >
                <Download />
                Export CSV
              </ButtonAnchor>
            )}
            {mayCreate && (
              <CreateKeyDialog
                rules={rules}
                workspaceId={workspace.id}
                mode={mode}
                projects={projects}
                grantableScopes={grantableScopes(actor)}
              />
            )}
          </>
        }
      />
      <ModeTabs mode={mode} counts={counts}>
        <KeyFilterBar
          projects={projects}
          creators={creators.map(({ id, email }) => ({ value: id, label: `By ${email}` }))}
        />
        <KeySelection
          workspaceId={workspace.id}
          keys={keys
            .filter((key) => stepsFor(actor, key).edit)
            .map(({ id, name, disabled, scopes }) => ({ id, name, disabled, scopes }))}
          mayRevoke={can(actor, "keys.revoke")}
        >
          <Card flush footer={hidden > 0 && <HiddenKeys count={hidden} query={query} />}>
            <KeysTable
              actor={actor}
              mode={mode}
              keys={keys}
              projects={projects}
              traffic={traffic}
              replaced={await findReplacedKeys(actor, keys)}
              empty={empty}
            />
          </Card>
        </KeySelection>
        <Pagination
          nextCursor={found.ok ? found.value.next_cursor : null}
          sorted={(query.sort ?? "created") !== "created"}
        />
      </ModeTabs>
      <AutoRefresh seconds={30} />
    </>
  );
}
