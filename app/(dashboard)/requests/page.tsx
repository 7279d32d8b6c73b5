import { Activity, Download, SearchX } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ClearFilters, FilterBar, FilterSearch, FilterSelect } from "@/components/filters/filters";
import { FoldingFilterBar } from "@/components/filters/folding-filter-bar";
import { Pagination } from "@/components/filters/pagination";
import { formatCount, formatNumber } from "@/components/format";
import { formatTime } from "@/components/time/format-time";
import { ButtonAnchor, ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { hrefOf, pick, TRAFFIC_FILTERS, type Query } from "@/components/usage/links";
import { TrafficFilters } from "@/components/usage/traffic-filters";
import { requestLogSettings } from "@/lib/base/config/request-log";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import type { Mode } from "@/lib/base/input/fields";
import { readFilterChoices } from "@/lib/features/usage/filter-choices";
import { listRequests, type RequestPage } from "@/lib/features/usage/requests/list-requests";
import { MAX_SCANNED_ROWS } from "@/lib/features/usage/requests/scan-log";
import { LiveTail } from "./_components/live-tail";
import { RequestsTable } from "./_components/requests-table";
import { TimeFilter } from "./_components/time-filter";

export const metadata: Metadata = { title: "Requests" };

const FILTERS = ["q", ...TRAFFIC_FILTERS, "kind", "from", "to"];
const KINDS = [
  { value: "usage", label: "Data calls" },
  { value: "management", label: "Management calls" },
];

interface LogProps {
  page: RequestPage;
  query: Query;
  mode: Mode;
  timeZone: string;
}

function Log({ page, query, mode, timeZone }: LogProps): ReactNode {
  const kept = formatCount(requestLogSettings().REQUEST_LOG_DAYS, "day");
  const stop = page.searched_back_to;
  const empty = [...FILTERS, "cursor"].some((name) => query[name]) ? (
    <EmptyState icon={SearchX} title={stop ? "No match so far" : `No ${mode} request matches`}>
      {!stop &&
        `Widen the dates, or clear a filter. Requests are kept for ${kept}; their totals stay in Usage.`}
    </EmptyState>
  ) : (
    <EmptyState
      icon={Activity}
      title={`No ${mode} requests in the last ${kept}`}
      docs="scraping"
      action={<ButtonLink href="/keys">Go to keys</ButtonLink>}
    >
      Every call with one of your {mode} keys appears here, refused ones too. Turn on the live tail to watch
      them arrive.
    </EmptyState>
  );
  return (
    <>
      <Card
        flush
        footer={
          page.data.length > 0 &&
          `Times in ${timeZone}. Kept for ${kept}. When many requests are refused for the same reason, only the first 100 in each 15 minutes are listed. Usage counts them all.`
        }
      >
        <RequestsTable requests={page.data} timeZone={timeZone} empty={empty} />
      </Card>
      {stop && (
        <Callout
          title={`Searched ${formatNumber(MAX_SCANNED_ROWS)} requests, back to ${formatTime(stop, timeZone, "second")}`}
          action={
            <ButtonLink
              href={hrefOf("/requests", { ...pick(query, FILTERS), cursor: page.next_cursor ?? undefined })}
              prefetch={false}
            >
              Search further back
            </ButtonLink>
          }
        >
          Filter by key, domain or date to search further back in one step. The CSV export searches the whole
          log.
        </Callout>
      )}
      <Pagination nextCursor={stop ? null : page.next_cursor} />
    </>
  );
}

export default async function RequestsPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, workspace, mode, timeZone } = await requireMember();
  const query = await readQuery(searchParams);
  const input = { ...pick(query, FILTERS), tz: timeZone, mode };
  const [page, choices] = await Promise.all([
    loadForPage(() => listRequests(actor, { ...input, cursor: query.cursor })),
    readFilterChoices(actor, mode, query.key_id),
  ]);
  return (
    <>
      <PageHeader
        title="Requests"
        description="Every call made with your keys, with the reason for each refusal."
        actions={
          page.ok && (
            <>
              <LiveTail />
              <ButtonAnchor href={hrefOf("/requests/export", { ...input, workspace: workspace.id })}>
                <Download />
                Export CSV
              </ButtonAnchor>
            </>
          )
        }
      />
      <div className="space-y-2">
        <FilterBar>
          <FilterSearch name="q" label="Search requests" placeholder="URL, trace id, address, key or tag" />
          <TimeFilter query={query} timeZone={timeZone} />
          <FilterSelect name="kind" label="Kind of call" all="All calls" options={KINDS} />
        </FilterBar>
        <FoldingFilterBar names={TRAFFIC_FILTERS}>
          <TrafficFilters choices={choices} />
          <ClearFilters names={FILTERS} />
        </FoldingFilterBar>
      </div>
      {page.ok ? (
        <Log page={page.value} query={query} mode={mode} timeZone={timeZone} />
      ) : (
        <Callout
          tone="warning"
          title="These filters cannot be used"
          action={<ButtonLink href="/requests">Show everything</ButtonLink>}
        >
          {page.message}
        </Callout>
      )}
    </>
  );
}
