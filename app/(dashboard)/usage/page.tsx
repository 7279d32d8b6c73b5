import { ChartColumn, Download } from "lucide-react";
import { DateTime } from "luxon";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { ClearFilters, FilterBar } from "@/components/filters/filters";
import { FoldingFilterBar } from "@/components/filters/folding-filter-bar";
import { formatTime } from "@/components/time/format-time";
import { ButtonAnchor, ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { hrefOf, pick, TRAFFIC_FILTERS, type Query } from "@/components/usage/links";
import { TrafficFilters } from "@/components/usage/traffic-filters";
import type { Actor } from "@/lib/base/access/actor";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { breakDownUsage, type Breakdown } from "@/lib/features/usage/break-down-usage";
import { readFilterChoices } from "@/lib/features/usage/filter-choices";
import { compareUsage, type UsageComparison, type UsageView } from "@/lib/features/usage/read-usage";
import { intervalsWithin } from "@/lib/features/usage/usage-range";
import { BreakdownCard, LONG_LIST } from "./_components/breakdown-card";
import { FailuresCard } from "./_components/failures-card";
import { RangePicker } from "./_components/range-picker";
import { UsageCharts } from "./_components/usage-charts";
import { UsageTotals } from "./_components/usage-figures";

export const metadata: Metadata = { title: "Usage" };

const SHORT_LIST = 8;
const MAX_BARS = 400;
const PERIOD = ["range", "from", "to", "interval", "tz"];

type Report = UsageComparison & { breakdown: Breakdown; outcomes: Breakdown };

async function readReport(actor: Actor, input: Query, { by, sort, more }: Query): Promise<Report> {
  const order = sort ?? (input.mode === "test" ? "requests" : "credits");
  const [comparison, breakdown, outcomes] = await Promise.all([
    compareUsage(actor, input),
    breakDownUsage(actor, { ...input, by, sort: order, limit: more ? LONG_LIST : SHORT_LIST }),
    breakDownUsage(actor, { ...input, by: "outcome", sort: "errors" }),
  ]);
  return { ...comparison, breakdown, outcomes };
}

function describePeriod({ from, to, tz }: UsageView): string {
  return `${formatTime(from, tz)} to ${formatTime(to, tz)}`;
}

function Period({
  usage,
  query,
  viewerZone,
}: {
  usage?: UsageView;
  query: Query;
  viewerZone: string;
}): ReactNode {
  const span = usage && { from: Date.parse(usage.from), to: Date.parse(usage.to) };
  const day = (time?: number): string =>
    (time ? DateTime.fromMillis(time, { zone: usage?.tz }) : DateTime.utc()).toFormat("yyyy-MM-dd");
  const offered = span ? intervalsWithin(span, MAX_BARS) : [];
  return (
    <FilterBar>
      <RangePicker
        days={{ from: day(span?.from), to: day(span && span.to - 1) }}
        intervals={
          usage && query.interval && !offered.includes(usage.interval)
            ? [usage.interval, ...offered]
            : offered
        }
        viewerZone={viewerZone}
      />
    </FilterBar>
  );
}

function Figures({ report, query }: { report: Report; query: Query }): ReactNode {
  const { current, previous } = report;
  const filters = pick(query, TRAFFIC_FILTERS);
  if (current.total.requests + previous.total.requests === 0 && Object.keys(query).length === 0) {
    return (
      <Card>
        <EmptyState
          icon={ChartColumn}
          title={`No ${current.mode} usage in the last 30 days`}
          docs="usage"
          action={<ButtonLink href="/keys">Go to keys</ButtonLink>}
        >
          Call the API with a {current.mode} key, and its requests, credits, errors and latency appear here at
          once.
        </EmptyState>
      </Card>
    );
  }
  const requests = { ...filters, kind: "usage", from: current.from, to: current.to };
  return (
    <>
      <UsageTotals current={current} previous={previous} />
      <UsageCharts current={current} previous={previous} requests={requests}>
        <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_19rem]">
          <BreakdownCard
            breakdown={report.breakdown}
            total={current.total}
            free={current.mode === "test"}
            query={query}
            requests={requests}
          />
          <FailuresCard outcomes={report.outcomes.data} requests={requests} />
        </div>
      </UsageCharts>
      <p className="text-muted text-xs">
        {describePeriod(current)}, compared with {describePeriod(previous)}. Times in {current.tz}.
      </p>
    </>
  );
}

export default async function UsagePage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, workspace, mode, timeZone } = await requireMember();
  const query = pick(await readQuery(searchParams), [...PERIOD, ...TRAFFIC_FILTERS, "by", "sort", "more"]);
  const input = { tz: timeZone, interval: "auto", ...pick(query, [...PERIOD, ...TRAFFIC_FILTERS]), mode };
  const [report, choices] = await Promise.all([
    loadForPage(() => readReport(actor, input, query)),
    readFilterChoices(actor, mode, query.key_id),
  ]);
  return (
    <>
      <PageHeader
        title="Usage"
        description="What is spending your credits, and what is failing."
        actions={
          report.ok && (
            <ButtonAnchor href={hrefOf("/usage/export", { ...input, workspace: workspace.id })}>
              <Download />
              Export CSV
            </ButtonAnchor>
          )
        }
      />
      <div className="space-y-2">
        <Period usage={report.ok ? report.value.current : undefined} query={query} viewerZone={timeZone} />
        <FoldingFilterBar names={TRAFFIC_FILTERS}>
          <TrafficFilters choices={choices} />
          <ClearFilters names={TRAFFIC_FILTERS} />
        </FoldingFilterBar>
      </div>
      {report.ok ? (
        <Figures report={report.value} query={query} />
      ) : (
        <Callout
          tone="warning"
          title="These filters cannot be used"
          action={<ButtonLink href="/usage">Show the last 30 days</ButtonLink>}
        >
          {report.message}
        </Callout>
      )}
      <AutoRefresh seconds={60} />
    </>
  );
}
