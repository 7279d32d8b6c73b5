import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { FilterBar, FilterSegments } from "@/components/filters/filters";
import { Pagination } from "@/components/filters/pagination";
import { RelativeTime } from "@/components/time/time";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { MonoId } from "@/components/ui/code";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { RowLink, Table, type Column } from "@/components/ui/table";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import type { LeakView } from "@/lib/features/leaks/incidents/leak-view";
import { listLeaks } from "@/lib/features/leaks/incidents/read-leaks";
import { SOURCE_LABELS } from "@/lib/features/leaks/incidents/source-labels";
import { listLeakSources } from "@/lib/features/leaks/scanning/source-status";
import { getWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { CoverageWarning, NothingListed } from "./_components/coverage";
import { LeakBadge } from "./_components/leak-badge";
import { SourcesCard } from "./_components/sources-card";

export const metadata: Metadata = { title: "Leaks" };

const STATUSES = [
  { value: "", label: "All" },
  { value: "open", label: "Open" },
  { value: "resolved", label: "Resolved" },
];

const COLUMNS: Column<LeakView>[] = [
  {
    header: "Key",
    grow: true,
    cell: (leak) => <RowLink href={`/leaks/${leak.id}`}>{leak.key_name}</RowLink>,
  },
  { header: "Id", hideBelow: "lg", cell: (leak) => <MonoId id={leak.key_id} /> },
  {
    header: "Found in",
    hideBelow: "md",
    className: "max-w-72 truncate",
    cell: ({ source, title, sighting_count }) => (
      <>
        {SOURCE_LABELS[source]}
        <span className="text-muted">
          {title && ` · ${title}`}
          {sighting_count > 1 && ` and ${sighting_count - 1} more`}
        </span>
      </>
    ),
  },
  { header: "Status", cell: (leak) => <LeakBadge leak={leak} /> },
  {
    header: "Caught",
    align: "right",
    hideBelow: "sm",
    cell: (leak) => <RelativeTime value={leak.detected_at} />,
  },
];

export default async function LeaksPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, mode } = await requireMember();
  const { status, cursor } = await readQuery(searchParams);
  const [leaks, sources, workspace] = await Promise.all([
    loadForPage(() => listLeaks(actor, { status, cursor })),
    listLeakSources(actor),
    getWorkspace(actor),
  ]);
  const filtered = Boolean(status || cursor);
  const showAll = <ButtonLink href="/leaks">Show all leaks</ButtonLink>;
  const empty = filtered ? (
    <EmptyState title="No leaks have this status" action={showAll} />
  ) : (
    <NothingListed sources={sources} />
  );
  return (
    <>
      <PageHeader
        title="Leaks"
        description={
          workspace.auto_revoke_leaks
            ? "A live key found in public is revoked at once, and its replacement waits here for an owner."
            : "Automatic revocation is off: a live key found in public keeps working until an owner revokes it."
        }
        actions={<ButtonLink href="/settings/security">Security settings</ButtonLink>}
      />
      {mode === "test" && (
        <Callout>
          Test keys cannot spend credits and are not checked for leaks, so this page shows live keys.
        </Callout>
      )}
      <CoverageWarning sources={sources} />
      {leaks.ok && (filtered || leaks.value.data.length > 0) && (
        <FilterBar>
          <FilterSegments name="status" label="Status" options={STATUSES} defaultValue="" />
        </FilterBar>
      )}
      {leaks.ok ? (
        <>
          <Card flush>
            <Table
              label="Leaks"
              columns={COLUMNS}
              rows={leaks.value.data}
              rowKey={(leak) => leak.id}
              empty={empty}
            />
          </Card>
          <Pagination nextCursor={leaks.value.next_cursor} />
        </>
      ) : (
        <Callout tone="danger" title="The leaks cannot be listed" action={showAll}>
          {leaks.message}
        </Callout>
      )}
      <SourcesCard sources={sources} />
      <AutoRefresh seconds={30} />
    </>
  );
}
