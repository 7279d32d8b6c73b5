import { ArrowDownRight, ArrowUpRight } from "lucide-react";
import type { ReactNode } from "react";
import { formatMilliseconds, formatNumber, formatPercent } from "@/components/format";
import { Stat, StatGroup } from "@/components/ui/stat";
import type { UsageComparison, UsageFigures } from "@/lib/features/usage/read-usage";

export function errorRate({ errors, requests }: UsageFigures): number {
  return requests > 0 ? errors / requests : 0;
}

interface FigureProps {
  label: string;
  now: number | null;
  before: number | null;
  format: (value: number) => string;
  riseIsBad?: boolean;
  /** A rate changes by points: a percentage of a percentage misleads. */
  isRate?: boolean;
}

function Change({ now, before, format, riseIsBad, isRate }: FigureProps): ReactNode {
  if (before === null) return "None in the previous period";
  if (now === null || before === 0) return `${format(before)} in the previous period`;
  if (format(now) === format(before)) return "Same as the previous period";
  const rose = now > before;
  const Arrow = rose ? ArrowUpRight : ArrowDownRight;
  return (
    <>
      <span className={riseIsBad ? (rose ? "text-danger" : "text-success") : "text-ink"}>
        <Arrow className="mr-0.5 inline size-3.5 align-text-top" />
        <span className="sr-only">{rose ? "Up " : "Down "}</span>
        {isRate
          ? `${(100 * Math.abs(now - before)).toFixed(1)} points`
          : formatPercent(Math.abs(now / before - 1))}
      </span>{" "}
      from {format(before)}
    </>
  );
}

function Figure(props: FigureProps): ReactNode {
  const { label, now, format } = props;
  return <Stat label={label} value={now === null ? "–" : format(now)} hint={<Change {...props} />} />;
}

export function UsageTotals({ current, previous }: UsageComparison): ReactNode {
  const both = (read: (total: UsageFigures) => number | null): Pick<FigureProps, "now" | "before"> => ({
    now: read(current.total),
    before: previous.total.requests > 0 ? read(previous.total) : null,
  });
  return (
    <StatGroup>
      <Figure label="Requests" format={formatNumber} {...both(({ requests }) => requests)} />
      <Figure label="Credits" format={formatNumber} {...both(({ credits }) => credits)} />
      <Figure label="Error rate" format={formatPercent} riseIsBad isRate {...both(errorRate)} />
      <Figure
        label="Latency, p95"
        format={formatMilliseconds}
        riseIsBad
        {...both((total) => total.latency_p95_ms)}
      />
    </StatGroup>
  );
}
