import { MINUTE_MS } from "@/lib/base/time/durations";

export const QUARTER_MINUTES = 15;
export const QUARTER_MS = QUARTER_MINUTES * MINUTE_MS;

/** Widest first, each a multiple of the next. Stored rows depend on these and on the shapes: add, never change. */
export const WIDTHS_IN_MINUTES = [16 * 24 * 60, 24 * 60, 120, QUARTER_MINUTES] as const;

export type Dimension = "key_id" | "endpoint" | "domain" | "outcome" | "tag";

/** What each shape of rollup tells apart, smallest shape first. */
export const SHAPES = {
  workspace: ["outcome"],
  endpoint: ["outcome", "endpoint"],
  key: ["outcome", "key_id"],
  domain: ["outcome", "endpoint", "domain"],
  detail: ["outcome", "endpoint", "domain", "key_id"],
} satisfies Record<string, Dimension[]>;

/** The shapes of `usage_tag_rollups`, each of which also keeps the tag. */
export const TAG_SHAPES = { workspace: SHAPES.workspace, key: SHAPES.key, detail: SHAPES.detail };

/** Per workspace, mode and UTC day. A crawl of a million sites must not cost a million rows of every width. */
export const MAX_DOMAINS_A_DAY = 500;
export const OTHER_DOMAINS = "(other)";
export const MAX_TAGS_A_DAY = 500;
export const OTHER_TAGS = "(other)";

/** Of `SHAPES` unless told otherwise. The tag picks the table, and not the shape. */
export function smallestShape(needed: Dimension[], shapes: Record<string, Dimension[]> = SHAPES): string {
  const fits = ([, kept]: [string, Dimension[]]): boolean =>
    needed.every((one) => one === "tag" || kept.includes(one));
  return Object.entries(shapes).find(fits)?.[0] ?? "detail";
}

export function floorToQuarter(time: number): number {
  return Math.floor(time / QUARTER_MS) * QUARTER_MS;
}

export function ceilToQuarter(time: number): number {
  return Math.ceil(time / QUARTER_MS) * QUARTER_MS;
}

/** Epoch milliseconds; `to` is left out. */
export interface Span {
  from: number;
  to: number;
}

/** Covers a span of whole quarter-hours with the fewest rollups: wide ones in the middle, narrow ones at its ends. */
export function cover({ from, to }: Span, level = 0): (Span & { minutes: number })[] {
  const minutes = WIDTHS_IN_MINUTES[level];
  if (from >= to || !minutes) return [];
  const width = minutes * MINUTE_MS;
  const inner = { from: Math.ceil(from / width) * width, to: Math.floor(to / width) * width };
  if (inner.from >= inner.to) return cover({ from, to }, level + 1);
  return [
    ...cover({ from, to: inner.from }, level + 1),
    { ...inner, minutes },
    ...cover({ from: inner.to, to }, level + 1),
  ];
}
