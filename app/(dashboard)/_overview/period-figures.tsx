import type { ReactNode } from "react";
import { TimeSeriesChart } from "@/components/charts/time-series-chart";
import { FilterSegments } from "@/components/filters/filters";
import { formatCount, formatMilliseconds, formatNumber, formatPercent } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Stat, StatGroup } from "@/components/ui/stat";
import { RowLink, Table, type Column } from "@/components/ui/table";
import type { BalanceOutlook } from "@/lib/features/billing/read-billing";
import { PLAN_LABELS } from "@/lib/features/billing/wording";
import type { UsageGroup } from "@/lib/features/usage/break-down-usage";
import { DEFAULT_PERIOD, type Figures } from "./read-figures";

function against(now: number, before: number): string {
  if (before <= 0) return "None in the previous period";
  if (now === before) return "Same as the previous period";
  return `${now > before ? "Up" : "Down"} ${formatPercent(Math.abs(now - before) / before)} from the previous period`;
}

function balanceHint({ balance, runs_out_at: runsOutAt, plan }: BalanceOutlook): ReactNode {
  if (balance <= 0 || !runsOutAt) return `${PLAN_LABELS[plan]} plan`;
  return (
    <>
      Runs out <RelativeTime value={runsOutAt} /> at this rate
    </>
  );
}

function Totals({ figures: { current, previous, billing } }: { figures: Figures }): ReactNode {
  const { requests, credits, errors, latency_p95_ms: latency } = current.total;
  return (
    <StatGroup>
      <Stat
        label="Requests"
        value={formatNumber(requests)}
        hint={against(requests, previous.total.requests)}
      />
      <Stat
        label="Error rate"
        value={requests > 0 ? formatPercent(errors / requests) : "–"}
        hint={`${formatCount(errors, "request")} refused or failed`}
      />
      {billing ? (
        <>
          <Stat
            label="Credits spent"
            value={formatNumber(credits)}
            hint={against(credits, previous.total.credits)}
          />
          <Stat label="Credit balance" value={formatNumber(billing.balance)} hint={balanceHint(billing)} />
        </>
      ) : (
        <Stat
          label="Latency"
          value={latency === null ? "–" : formatMilliseconds(latency)}
          hint="95th percentile"
        />
      )}
    </StatGroup>
  );
}

function RequestsChart({ figures: { current, previous } }: { figures: Figures }): ReactNode {
  return (
    <TimeSeriesChart
      label="Requests"
      points={current.series.map(({ start, end, requests, errors }, index) => ({
        start,
        href: `/requests?${new URLSearchParams({ from: start, to: end })}`,
        values: { served: requests - errors, errors, before: previous.series[index]?.requests ?? null },
      }))}
      series={[
        { key: "served", label: "Served" },
        { key: "errors", label: "Refused or failed", colour: "danger" },
        { key: "before", label: "Previous period", kind: "comparison" },
      ]}
      interval={current.interval === "15m" ? "minute" : current.interval === "hour" ? "hour" : "day"}
      timeZone={current.tz}
      height={200}
      empty="No requests in this period"
    />
  );
}

export function PeriodFigures({ figures }: { figures: Figures }): ReactNode {
  const { query, billing, busiest, periods } = figures;
  const usage = (filters = {}): string => `/usage?${new URLSearchParams({ ...query, ...filters })}`;
  const figure = billing ? "credits" : "requests";
  const columns: Column<UsageGroup>[] = [
    {
      header: "Key",
      grow: true,
      cell: ({ id, name }) => <RowLink href={usage({ key_id: id })}>{name}</RowLink>,
    },
    { header: billing ? "Credits" : "Requests", align: "right", cell: (key) => formatNumber(key[figure]) },
  ];
  return (
    <>
      <div className="flex flex-wrap items-center justify-between gap-3 pt-2">
        <h2 className="font-semibold">This period</h2>
        <FilterSegments name="period" label="Period" options={periods} defaultValue={DEFAULT_PERIOD} />
      </div>
      <Totals figures={figures} />
      <div className="grid gap-5 xl:grid-cols-[minmax(0,1fr)_22rem]">
        <Card
          title="Requests"
          actions={
            <ButtonLink size="sm" href={usage()} prefetch={false}>
              Explore usage
            </ButtonLink>
          }
        >
          <RequestsChart figures={figures} />
        </Card>
        <Card title="Busiest keys" flush>
          <Table
            label="Busiest keys"
            columns={columns}
            rows={busiest}
            rowKey={({ id }) => id}
            empty={
              <EmptyState title="No usage in this period">
                Management API calls, such as listing keys, do not count as usage.
              </EmptyState>
            }
          />
        </Card>
      </div>
    </>
  );
}
