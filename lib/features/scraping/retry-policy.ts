import { isBlockingStatus } from "./judge-page";
import type { RetryReason, TargetFailure } from "./target-failure";

export const FREE_RETRIES = 2;
/** No retry starts later than this after the first attempt did. */
export const RETRY_WINDOW_MS = 120_000;
const BASE_WAIT_MS = 200;
const MAX_WAIT_MS = 30_000;

/** A captcha served as a 503 is both a captcha and a 5xx, and either word asks for its retry. */
export function isRetryWanted({ reason, httpStatus }: TargetFailure, on: RetryReason[]): boolean {
  return on.some(
    (wanted) =>
      wanted === reason ||
      (wanted === "5xx" && (httpStatus ?? 0) >= 500) ||
      (wanted === "block" && isBlockingStatus(httpStatus)),
  );
}

/** Full jitter, but never less than the target asked for. Null when that is too long to hold a request open. */
export function retryWaitMs(retriesSoFar: number, retryAfterSeconds = 0): number | null {
  const jittered = Math.random() * Math.min(MAX_WAIT_MS, BASE_WAIT_MS * 2 ** retriesSoFar);
  const wait = Math.max(jittered, retryAfterSeconds * 1000);
  return wait > MAX_WAIT_MS ? null : wait;
}
