import type { Caller } from "./caller";
import type { MemoryLease } from "./limits/memory-lease";
import type { Exit } from "./proxies/choose-exit";

/** One attempt at a page. */
export interface PageRequest extends Caller {
  url: URL;
  exit: Exit;
  timeoutMs: number;
  memory: MemoryLease;
  /** The caller's own headers, by lower-case name. */
  headers: Record<string, string>;
  /** Makes the request a POST. */
  body: string | undefined;
  /** Statuses that the caller wants as a page. */
  acceptedStatuses: number[];
  /** The key's allowed domains, which hold wherever the page leads. Empty allows any. */
  allowedDomains: readonly string[];
}

export type ResponseHeaders = Record<string, string | string[] | undefined>;

/** What the target answered, whatever the status. */
export interface LoadedPage {
  /** The address after redirects. */
  url: URL;
  status: number;
  headers: ResponseHeaders;
  html: string;
  /** What relative links resolve against, where a script has changed that from `url`. */
  baseUrl?: string;
}

export function headerValue(headers: ResponseHeaders, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value[0] : value;
}

/** Each header as one text. Cookies cannot be joined by commas as other repeats are, since their dates hold some. */
export function flattenHeaders(headers: ResponseHeaders): Record<string, string> {
  const flat: Record<string, string> = {};
  for (const name of Object.keys(headers)) {
    const value = headers[name] ?? "";
    flat[name] = typeof value === "string" ? value : value.join(name === "set-cookie" ? "\n" : ", ");
  }
  return flat;
}
