import { DAY_MS, MINUTE_MS } from "@/lib/base/time/durations";

export const MAX_STREAM_URLS = 10_000;
export const MAX_JOB_URLS = 100_000;
export const MAX_CONCURRENCY = 100;
export const DEFAULT_CONCURRENCY = 10;
export const MAX_UNFINISHED_JOBS = 20;
/** Each keeps its URLs stored for as long as it can be resumed. */
export const MAX_PAUSED_STREAMS = 200;

export const RESUME_WINDOW_MS = 15 * MINUTE_MS;
export const MAX_STREAM_MS = 6 * 60 * MINUTE_MS;
export const RESULTS_KEPT_MS = 7 * DAY_MS;
export const BATCH_KEPT_MS = 90 * DAY_MS;
/** How long a dead process's stream still counts as open. */
export const HOLD_MS = 15_000;
