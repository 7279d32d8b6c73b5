import type { Caller } from "./caller";
import type { MemoryLease } from "./limits/memory-lease";
import type { Exit } from "./proxies/choose-exit";

/** One attempt at a page. */
export interface PageRequest extends Caller {
  url: URL;
  exit: Exit;
  timeoutMs: number;
  memory: MemoryLease;
}

export type ResponseHeaders = Record<string, string | string[] | undefined>;

/** What the target answered, whatever the status. */
export interface LoadedPage {
  /** The address after redirects. */
  url: URL;
  status: number;
  headers: ResponseHeaders;
  html: string;
}

export function headerValue(headers: ResponseHeaders, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value[0] : value;
}
