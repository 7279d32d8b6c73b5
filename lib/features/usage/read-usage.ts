import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { MODES } from "@/lib/base/input/fields";
import { mergeHistograms, percentile, unpackHistogram, type Histogram } from "./storage/histogram";
import { NO_USAGE, sumUsage, type Sums } from "./storage/sum-usage";
import { askUsage, type UsageQuestion } from "./usage-input";
import { edgesOf, INTERVALS, previousRange } from "./usage-range";

const latency = z.int().nullable();

const figuresSchema = z.object({
  requests: z.int().describe("Includes refused requests. Excludes management API calls."),
  credits: z
    .int()
    .describe("Credits spent, less refunds. A refund counts at the time of the request it refunds."),
  errors: z.int().describe("The requests that were refused or failed."),
  refunded: z.int(),
  latency_p50_ms: latency,
  latency_p95_ms: latency,
  latency_p99_ms: latency,
});

export const usageSchema = z.object({
  from: z.iso
    .datetime()
    .describe("The range that was used: the one asked for, widened to whole quarter-hours."),
  to: z.iso.datetime(),
  interval: z.enum(INTERVALS),
  tz: z.string(),
  mode: z.enum(MODES),
  total: figuresSchema,
  series: z
    .array(z.object({ start: z.iso.datetime(), end: z.iso.datetime(), ...figuresSchema.shape }))
    .describe(
      "Every interval, empty ones too. The first and the last count only what lies within the range.",
    ),
});

export type UsageFigures = z.output<typeof figuresSchema>;
export type UsageView = z.output<typeof usageSchema>;

function toFigures({ requests, credits, errors, refunded }: Sums, latencies: Histogram): UsageFigures {
  return {
    requests,
    credits,
    errors,
    refunded,
    latency_p50_ms: percentile(latencies, 50),
    latency_p95_ms: percentile(latencies, 95),
    latency_p99_ms: percentile(latencies, 99),
  };
}

async function answer({ range, ...question }: UsageQuestion, timed = true): Promise<UsageView> {
  const rows = await sumUsage({ ...question, edges: edgesOf(range), timed });
  const slots = new Map(rows.map((row) => [row.slot, { ...row, histogram: unpackHistogram(row.latencies) }]));
  const sum = (figure: keyof Sums): number => rows.reduce((total, row) => total + row[figure], 0);
  const times = range.boundaries.map((time) => new Date(time).toISOString());
  return {
    from: new Date(range.from).toISOString(),
    to: new Date(range.to).toISOString(),
    interval: range.interval,
    tz: range.tz,
    mode: question.mode,
    total: toFigures(
      {
        requests: sum("requests"),
        credits: sum("credits"),
        errors: sum("errors"),
        refunded: sum("refunded"),
      },
      mergeHistograms([...slots.values()].map(({ histogram }) => histogram)),
    ),
    series: times.slice(1).map((end, slot) => {
      const found = slots.get(slot);
      return { start: times[slot] ?? end, end, ...toFigures(found ?? NO_USAGE, found?.histogram ?? []) };
    }),
  };
}

export async function readUsage(actor: Actor, input: unknown = {}): Promise<UsageView> {
  return answer(askUsage(actor, input));
}

export interface UsageComparison {
  current: UsageView;
  previous: UsageView;
}

/** `readUsage` for a period and the one before it. With `timed` off it is quicker, and every latency is null. */
export async function compareUsage(
  actor: Actor,
  input: unknown = {},
  { timed = true } = {},
): Promise<UsageComparison> {
  const question = askUsage(actor, input);
  const [current, previous] = await Promise.all([
    answer(question, timed),
    answer({ ...question, range: previousRange(question.range) }, timed),
  ]);
  return { current, previous };
}
