import { formatCompact, formatMilliseconds, formatNumber, formatPercent } from "../format";

const PALETTE_SIZE = 6;

export interface Series {
  /** Where its figure is in each point's `values`. */
  key: string;
  label: string;
  /** Bars are stacked. A comparison is a dashed grey line, such as the period before. */
  kind?: "bar" | "line" | "comparison";
  /** By default, the next colour of the palette. */
  colour?: "accent" | "danger" | "muted";
}

export interface Point {
  /** The ISO time at which the point's interval begins. */
  start: string;
  /** Null is a gap, not a zero. */
  values: Record<string, number | null>;
  /** Where a click on the point leads. */
  href?: string;
}

export const UNITS = {
  count: { exact: formatNumber, short: formatCompact, smallestStep: 1 },
  milliseconds: { exact: formatMilliseconds, short: formatMilliseconds, smallestStep: 1 },
  ratio: { exact: formatPercent, short: formatPercent, smallestStep: 0.01 },
};

export function colourOf({ kind, colour }: Series, index: number): string {
  return `var(--chart-${colour ?? (kind === "comparison" ? "comparison" : (index % PALETTE_SIZE) + 1)})`;
}

export function isBar({ kind = "bar" }: Series): boolean {
  return kind === "bar";
}

/** The top of the tallest stack of bars, or of the highest line. */
export function highestOf(points: Point[], series: Series[]): number {
  const tops = points.map(({ values }) => {
    const stack = series.filter(isBar).reduce((sum, { key }) => sum + (values[key] ?? 0), 0);
    return Math.max(stack, ...series.map(({ key }) => values[key] ?? 0));
  });
  return Math.max(0, ...tops);
}

export interface ChartProps {
  label: string;
  points: Point[];
  series: Series[];
  interval: "minute" | "hour" | "day";
  timeZone: string;
  unit?: keyof typeof UNITS;
  height?: number;
  /** Said over a chart whose every figure is zero. */
  empty?: string;
}
