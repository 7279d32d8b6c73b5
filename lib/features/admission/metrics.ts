import { Counter, exponentialBuckets, Histogram, Registry, register } from "prom-client";

// A registry of its own tolerates this module being evaluated twice, as hot reload and Next's bundles do.
const registers = [register.getSingleMetric("hypedata_admissions_total") ? new Registry() : register];

const uncollected = new Map<string, number>();

/** Counts in a plain map until the metrics are read, since a labelled counter is too slow for every request. */
export function countAdmission(outcome: string): void {
  uncollected.set(outcome, (uncollected.get(outcome) ?? 0) + 1);
}

new Counter({
  name: "hypedata_admissions_total",
  help: "Keyed requests, by the outcome of their checks.",
  labelNames: ["outcome"],
  registers,
  collect() {
    for (const [outcome, count] of uncollected) this.inc({ outcome }, count);
    uncollected.clear();
  },
});

export const batchSize = new Histogram({
  name: "hypedata_admission_batch_size",
  help: "Requests and settlements per commit.",
  buckets: exponentialBuckets(1, 2, 11),
  registers,
});

export const batchSeconds = new Histogram({
  name: "hypedata_admission_batch_seconds",
  help: "Time from sending a batch to its commit being acknowledged.",
  buckets: exponentialBuckets(0.0005, 2, 14),
  registers,
});
