import { Prisma } from "@/lib/base/db/generated/client";

// A stored histogram is one decimal number with twelve digits per latency bin, the fastest bin last. Adding two numbers
// merges their histograms, so Postgres's own `sum` does it, without unpacking an array per row.
const DIGITS_PER_BIN = 12;
const BINS_PER_DOUBLING = 4;

/** SQL for the packed histogram of a row of `usage_buckets`. */
export const BUCKET_HISTOGRAM = Prisma.raw(
  `CASE WHEN latency_bin < 0 THEN 0 ELSE (requests || 'e' || ${DIGITS_PER_BIN} * latency_bin)::numeric END`,
);

/** Requests per bin of the SQL function `latency_bin`. */
export type Histogram = number[];

export function unpackHistogram(digits: string): Histogram {
  const counts: Histogram = [];
  for (let end = digits.length; end > 0; end -= DIGITS_PER_BIN) {
    counts.push(Number(digits.slice(Math.max(0, end - DIGITS_PER_BIN), end)));
  }
  return counts;
}

export function mergeHistograms(histograms: Histogram[]): Histogram {
  const merged: Histogram = [];
  for (const counts of histograms) counts.forEach((count, bin) => (merged[bin] = (merged[bin] ?? 0) + count));
  return merged;
}

/** In milliseconds, placed within the bin that holds the true value. Null when nothing was timed. */
export function percentile(counts: Histogram, percent: number): number | null {
  let rank = Math.ceil((counts.reduce((sum, count) => sum + count, 0) * percent) / 100);
  if (rank <= 0) return null;
  for (const [bin, count] of counts.entries()) {
    if (rank <= count) {
      return bin === 0 ? 0 : Math.round(2 ** ((bin - 1 + (rank - 0.5) / count) / BINS_PER_DOUBLING));
    }
    rank -= count;
  }
  return null;
}
