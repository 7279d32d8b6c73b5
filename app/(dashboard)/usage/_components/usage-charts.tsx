import type { ReactNode } from "react";
import type { Point, Series } from "@/components/charts/series";
import { TimeSeriesChart } from "@/components/charts/time-series-chart";
import { formatCount, formatCredits, formatMilliseconds } from "@/components/format";
import { Card } from "@/components/ui/card";
import { hrefOf, type Query } from "@/components/usage/links";
import type { UsageComparison, UsageFigures } from "@/lib/features/usage/read-usage";
import { errorRate } from "./usage-figures";

const AXES = { "15m": "minute", hour: "hour", day: "day", week: "day", month: "day" } as const;
const BEFORE: Series = { key: "before", label: "Previous period", kind: "comparison" };

interface UsageChartsProps extends UsageComparison {
  /** What opens the requests of the whole range. */
  requests: Query;
  /** Stands between the charts of volume and those of quality. */
  children: ReactNode;
}

function describeLatency({ latency_p50_ms: p50, latency_p99_ms: p99 }: UsageFigures): string {
  return p50 === null || p99 === null
    ? "Excludes refused requests"
    : `Median ${formatMilliseconds(p50)}, p99 ${formatMilliseconds(p99)}`;
}

export function UsageCharts({ current, previous, requests, children }: UsageChartsProps): ReactNode {
  const { total, series, from, to } = current;
  const shared = { interval: AXES[current.interval], timeZone: current.tz, height: 190 };
  const compared = previous.total.requests > 0 ? [BEFORE] : [];
  const per = `by ${current.interval === "15m" ? "15 minutes" : current.interval}`;

  function pointsOf(
    values: (figures: UsageFigures) => Point["values"],
    before: (figures: UsageFigures) => number | null,
    narrowed: Query = {},
  ): Point[] {
    return series.map((point, index) => {
      const earlier = previous.series[index];
      const span = { from: point.start < from ? from : point.start, to: point.end > to ? to : point.end };
      return {
        start: point.start,
        values: { ...values(point), before: earlier ? before(earlier) : null },
        href: point.requests > 0 ? hrefOf("/requests", { ...narrowed, ...requests, ...span }) : undefined,
      };
    });
  }

  return (
    <div className="grid gap-5 lg:grid-cols-2">
      <Card title="Requests" description="Click a bar to see the requests behind it">
        <TimeSeriesChart
          {...shared}
          label={`Requests ${per}`}
          points={pointsOf(
            ({ requests, errors }) => ({ served: requests - errors, errors }),
            ({ requests }) => requests,
          )}
          series={[
            { key: "served", label: "Served" },
            { key: "errors", label: "Refused or failed", colour: "danger" },
            ...compared,
          ]}
          empty="No requests in this period"
        />
      </Card>
      <Card
        title="Credits"
        description={
          total.refunded > 0 ? `After ${formatCredits(total.refunded)} refunded` : "Net of refunds"
        }
      >
        <TimeSeriesChart
          {...shared}
          label={`Credits ${per}`}
          points={pointsOf(
            ({ credits }) => ({ credits }),
            ({ credits }) => credits,
          )}
          series={[{ key: "credits", label: "Spent" }, ...compared]}
          empty={current.mode === "test" ? "Test keys are never charged" : "Nothing spent in this period"}
        />
      </Card>
      <div className="col-span-full min-w-0">{children}</div>
      <Card title="Error rate" description={`${formatCount(total.errors, "request")} refused or failed`}>
        <TimeSeriesChart
          {...shared}
          label={`Error rate ${per}`}
          unit="ratio"
          points={pointsOf((figures) => ({ rate: errorRate(figures) }), errorRate, { outcome: "error" })}
          series={[{ key: "rate", label: "Error rate", kind: "line", colour: "danger" }, ...compared]}
          empty="No errors in this period"
        />
      </Card>
      <Card title="Latency" description={describeLatency(total)}>
        <TimeSeriesChart
          {...shared}
          label={`Latency ${per}`}
          unit="milliseconds"
          points={pointsOf(
            (figures) => ({
              p50: figures.latency_p50_ms,
              p95: figures.latency_p95_ms,
              p99: figures.latency_p99_ms,
            }),
            (figures) => figures.latency_p95_ms,
          )}
          series={[
            ...["p50", "p95", "p99"].map((key): Series => ({ key, label: key, kind: "line" })),
            ...compared.map((one) => ({ ...one, label: "p95, previous period" })),
          ]}
          empty="No latency data in this period"
        />
      </Card>
    </div>
  );
}
