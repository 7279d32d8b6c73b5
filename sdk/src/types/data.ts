import type { Mode } from "./keys.js";

export type ProxyType = "datacenter" | "residential" | "mobile";
export type RetryReason = "5xx" | "block" | "captcha" | "timeout" | "network";

export type PageFormat = "html" | "markdown" | "text";
export type Parser = "rules" | "ai";
export type ValueSource =
  "json-ld" | "microdata" | "open-graph" | "meta" | "page" | "selector" | "json" | "ai";

/**
 * Each field is a type such as `"number"`, a CSS selector, a JSONPath, a rule, a record of fields, or a list of one of
 * these. With `parser: "ai"` it can also be a description in words.
 */
export interface Extract {
  [field: string]: string | Extract | readonly (string | Extract)[];
}

export interface ScrapeOptions {
  /** Load the page in a browser and run its scripts. */
  render?: boolean;
  /** With `render`: wait until this CSS selector matches. */
  wait_for?: string;
  proxy_type?: ProxyType;
  country?: string;
  extract?: Extract;
  /** The server's retries of the target, as opposed to this client's retries of the API. */
  retry?: { on?: RetryReason[]; max?: number; escalate?: boolean };
  timeout_ms?: number;
  /** Sent to the target. `Authorization` and `Cookie` never follow a redirect to another host. */
  headers?: Record<string, string>;
  /** For a plain fetch. A POST is sent again only when `retry` asks. */
  method?: "GET" | "POST";
  /** With POST: text to send as it is, or an object or list to send as JSON. */
  body?: string | Record<string, unknown> | unknown[];
  /** Statuses, such as `[404]`, to return and charge as a page. */
  accept_status?: number[];
  /** Each becomes a field of the reply. `["html"]` by default. */
  formats?: PageFormat[];
  /** `"ai"` sends described fields, and those that the rules leave empty, to a language model, for extra credits. */
  parser?: Parser;
}

export interface ScrapeParams extends ScrapeOptions {
  url: string;
}

export interface ChargeMeta {
  credits_used: number;
  trace_id: string;
  mode: Mode;
}

export interface ParseMeta extends ChargeMeta {
  /** Where each extracted value came from, by the field's path. Null fields are left out. */
  sources?: Record<string, ValueSource>;
}

export interface ScrapeMeta extends ParseMeta {
  attempts: number;
  final_url: string;
  content_type: string | null;
  rendered: boolean;
  proxy_type: ProxyType | null;
  country: string | null;
  duration_ms: number;
  /** By lower-case name. Repeats are joined by commas, and those of `set-cookie` by line breaks. */
  response_headers?: Record<string, string>;
}

export interface ScrapeReply {
  url: string;
  http_status: number;
  /** Absent when `formats` is given without `"html"`. */
  html: string;
  markdown?: string;
  text?: string;
  /** Null without `extract`. A field that was not found is null. */
  data: Record<string, unknown> | null;
  meta: ScrapeMeta;
}

export interface ParseParams {
  html: string;
  extract: Extract;
  /** For resolving relative links. It is not fetched. */
  url?: string;
  parser?: Parser;
}

export interface ParseReply {
  data: Record<string, unknown>;
  meta: ParseMeta;
}

export interface SerpParams {
  q: string;
  country?: string;
  language?: string;
  page?: number;
}

export interface SerpReply {
  query: string;
  results: { position: number; title: string; url: string; domain: string; snippet: string }[];
  meta: ChargeMeta & { page: number; country: string | null; language: string | null };
}
