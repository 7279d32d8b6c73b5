import { findKeys } from "@/lib/features/finder/find-keys";

// A process of its own, so that the peak is the finder's and not the benchmark's.
const { findings, skipped } = await findKeys(process.stdin, { path: "archive" });
console.log(
  JSON.stringify({ found: findings.length, skipped, peakBytes: process.resourceUsage().maxRSS * 1024 }),
);
