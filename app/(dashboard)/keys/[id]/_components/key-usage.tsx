import type { ReactNode } from "react";
import { TimeSeriesChart } from "@/components/charts/time-series-chart";
import { FilterSegments } from "@/components/filters/filters";
import { formatNumber, formatPercent } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import { Gauge } from "@/components/ui/gauge";
import { Stat, StatGroup } from "@/components/ui/stat";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { TrafficPoint } from "@/lib/features/usage/key-traffic";
import { ModeLink } from "../../../usage/_components/mode-link";

const RANGES = [
  { value: "24h", label: "24 hours", hours: 24 },
  { value: "7d", label: "7 days", hours: 7 * 24 },
] as const;

type Range = (typeof RANGES)[number];

export function readRange(value: unknown): Range {
  return RANGES.find((range) => range.value === value) ?? RANGES[0];
}

function spendHint({
  mode,
  credits_used: used,
  credit_ceiling: ceiling,
  replaces,
  replaced_by: replacedBy,
}: KeyView): ReactNode {
  if (mode === "test") return "Test keys are never charged";
  const total = (replaces ?? replacedBy) ? "Total for the old and new keys" : "Total so far";
  if (ceiling === null) return `${total}. No ceiling`;
  return (
    <span className="flex flex-wrap items-center gap-x-2 gap-y-1">
      {total}. The ceiling is {formatNumber(ceiling)}
      <Gauge label="Share of the ceiling spent" value={used} max={ceiling} className="min-w-12 flex-1" />
    </span>
  );
}

export function KeyFigures({
  apiKey,
  points,
  range,
}: {
  apiKey: KeyView;
  points: TrafficPoint[];
  range: Range;
}): ReactNode {
  const requests = points.reduce((sum, point) => sum + point.requests, 0);
  const errors = points.reduce((sum, point) => sum + point.errors, 0);
  return (
    <StatGroup>
      <Stat label="Requests" value={formatNumber(requests)} hint={`Last ${range.label}`} />
      <Stat
        label="Refused or failed"
        value={formatNumber(errors)}
        hint={requests > 0 ? `${formatPercent(errors / requests)} of requests` : `Last ${range.label}`}
      />
      <Stat label="Credits used" value={formatNumber(apiKey.credits_used)} hint={spendHint(apiKey)} />
      <Stat
        label="Last used"
        value={apiKey.last_used_at ? <RelativeTime value={apiKey.last_used_at} /> : "Never"}
      />
    </StatGroup>
  );
}

export function KeyUsageChart({
  apiKey,
  points,
  range,
  timeZone,
}: {
  apiKey: KeyView;
  points: TrafficPoint[];
  range: Range;
  timeZone: string;
}): ReactNode {
  return (
    <Card
      title="Usage"
      actions={
        <>
          <FilterSegments name="range" label="Period" options={RANGES} defaultValue={RANGES[0].value} />
          <ModeLink
            path="/usage"
            query={{ key_id: apiKey.id, range: range.value, by: "domain" }}
            mode={apiKey.mode}
          >
            Break down
          </ModeLink>
        </>
      }
    >
      <TimeSeriesChart
        label="Requests by hour"
        points={points.map(({ start, requests, errors }) => ({
          start,
          values: { served: requests - errors, errors },
        }))}
        series={[
          { key: "served", label: "Served" },
          { key: "errors", label: "Refused or failed", colour: "danger" },
        ]}
        interval="hour"
        timeZone={timeZone}
        height={200}
        empty={`No requests in the last ${range.label}`}
      />
    </Card>
  );
}
