import { Counter, exponentialBuckets, Histogram, Registry, register } from "prom-client";

// A registry of its own tolerates this module being evaluated twice, as hot reload and Next's bundles do.
const registers = [register.getSingleMetric("hypedata_admissions_total") ? new Registry() : register];

export const admissions = new Counter({
  name: "hypedata_admissions_total",
  help: "Keyed requests, by the outcome of their checks.",
  labelNames: ["outcome"],
  registers,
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
