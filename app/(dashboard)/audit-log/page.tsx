import { Download, SearchX } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { FilterDate } from "@/components/filters/filter-date";
import { ClearFilters, FilterBar, FilterSearch, FilterSelect } from "@/components/filters/filters";
import { Pagination } from "@/components/filters/pagination";
import { Badge } from "@/components/ui/badge";
import { ButtonAnchor, ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import type { AuditEntryView } from "@/lib/features/audit/audit-view";
import { listAuditActions, listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { describeAction } from "./_components/describe-action";
import { EntryRow } from "./_components/entry-row";

export const metadata: Metadata = { title: "Audit log" };

const FILTERS = ["q", "action", "actor", "actor_type", "target_id", "from", "to"];

const ACTOR_TYPES = [
  { value: "user", label: "People" },
  { value: "key", label: "API keys" },
  { value: "system", label: "The system" },
];

function Entries({ entries }: { entries: AuditEntryView[] }): ReactNode {
  return (
    <Card flush>
      {entries.length === 0 ? (
        <EmptyState icon={SearchX} title="No entries match">
          Widen the dates, or clear a filter.
        </EmptyState>
      ) : (
        <ol aria-label="Audit entries" className="divide-y">
          {entries.map((entry) => (
            <EntryRow key={entry.id} entry={entry} />
          ))}
        </ol>
      )}
    </Card>
  );
}

export default async function AuditLogPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, workspace, timeZone: tz } = await requireMember();
  const query = await readQuery(searchParams);
  const filters = Object.fromEntries(FILTERS.flatMap((name) => (query[name] ? [[name, query[name]]] : [])));
  const [page, actions] = await Promise.all([
    loadForPage(() => listAuditEntries(actor, { ...filters, tz, cursor: query.cursor })),
    listAuditActions(actor),
  ]);
  const exportQuery = new URLSearchParams({ ...filters, tz, workspace: workspace.id });
  return (
    <>
      <PageHeader
        title="Audit log"
        description="Every change by a person, a key or the system, live and test. Entries cannot be edited or removed."
        actions={
          page.ok && (
            <ButtonAnchor href={`/audit-log/export?${exportQuery}`}>
              <Download />
              Export CSV
            </ButtonAnchor>
          )
        }
      />
      <FilterBar>
        <FilterSearch name="q" label="Search the log" placeholder="Person, key, name or address" />
        <FilterSelect
          name="action"
          label="Action"
          all="Any action"
          options={actions.map((value) => ({ value, label: describeAction(value) }))}
        />
        <FilterSelect name="actor_type" label="Done by" all="By anyone" options={ACTOR_TYPES} />
        <FilterDate name="from" label="From" withTime />
        <FilterDate name="to" label="To" withTime />
        {filters.actor && (
          <Badge tone="accent" className="h-8 max-w-full overflow-hidden px-2.5">
            By {filters.actor}
          </Badge>
        )}
        {filters.target_id && (
          <Badge tone="accent" className="h-8 max-w-full overflow-hidden px-2.5">
            About {filters.target_id}
          </Badge>
        )}
        <ClearFilters names={FILTERS} />
      </FilterBar>
      {page.ok ? (
        <>
          <Entries entries={page.value.data} />
          <Pagination nextCursor={page.value.next_cursor} />
        </>
      ) : (
        <Callout
          tone="warning"
          title="These filters cannot be used"
          action={<ButtonLink href="/audit-log">Show everything</ButtonLink>}
        >
          {page.message}
        </Callout>
      )}
    </>
  );
}
