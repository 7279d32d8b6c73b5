import { headerValue, type LoadedPage, type ResponseHeaders } from "./page-request";
import { recogniseObstacle } from "./recognise-obstacle";
import { TargetFailure } from "./target-failure";

const BINARY_TYPE = /^\s*(image\/(?!svg)|audio\/|video\/|font\/|application\/(pdf|zip|wasm)\b)/i;
const MAX_RETRY_AFTER_S = 86_400;

export function isBlockingStatus(status: number | undefined): boolean {
  return status === 403 || status === 429;
}

/** `Retry-After` is a number of seconds or a date. */
function retryAfterSeconds(headers: ResponseHeaders): number | undefined {
  const value = headerValue(headers, "retry-after")?.trim();
  if (!value) return undefined;
  const seconds = /^\d+(\.\d+)?$/.test(value) ? Number(value) : (Date.parse(value) - Date.now()) / 1000;
  return seconds > 0 ? Math.min(Math.ceil(seconds), MAX_RETRY_AFTER_S) : undefined;
}

export function binaryFile(status: number): TargetFailure {
  return new TargetFailure("unreadable", "The target is a binary file, not a page.", { http_status: status });
}

export function checkIsText(status: number, headers: ResponseHeaders): void {
  if (BINARY_TYPE.test(headerValue(headers, "content-type") ?? "")) throw binaryFile(status);
}

/** Whether the status is a failure for this caller, whatever the body holds. */
export function isFailingStatus(status: number, acceptedStatuses: number[]): boolean {
  return status >= 400 && !acceptedStatuses.includes(status);
}

/** Returns the page if it is worth paying for, and throws its failure otherwise. */
export function judgePage(page: LoadedPage, acceptedStatuses: number[]): LoadedPage {
  const { status } = page;
  // Whoever accepts a 403 is asking for the page that refuses them.
  if (status >= 400 && acceptedStatuses.includes(status)) return page;
  const obstacle = recogniseObstacle(page) ?? (isBlockingStatus(status) ? "block" : null);
  if (!obstacle && status < 400) return page;

  const wait = retryAfterSeconds(page.headers);
  const details = { http_status: status, ...(wait && { retry_after_s: wait }) };
  if (obstacle === "captcha")
    throw new TargetFailure(obstacle, "The target answered with a captcha.", details);
  if (obstacle)
    throw new TargetFailure(obstacle, `The target blocked the request (status ${status}).`, details);
  throw new TargetFailure(
    status >= 500 ? "5xx" : "4xx",
    `The target answered with status ${status}.`,
    details,
  );
}
