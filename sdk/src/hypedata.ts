import { ConfigurationError } from "./errors.js";
import { Jobs } from "./jobs.js";
import { Keys } from "./keys.js";
import { list, type Listing } from "./listing.js";
import { readSettings, type ClientOptions } from "./settings.js";
import { Stream, type StreamOptions } from "./stream.js";
import { Transport, type Method, type RequestOptions } from "./transport.js";
import type { BatchParams } from "./types/batches.js";
import type {
  ParseParams,
  ParseReply,
  ScrapeOptions,
  ScrapeParams,
  ScrapeReply,
  SerpParams,
  SerpReply,
} from "./types/data.js";
import type { OwnKey } from "./types/keys.js";
import type { PageParams } from "./types/paging.js";
import type { Statement } from "./types/statements.js";
import type { Balance, Usage, UsageParams } from "./types/usage.js";

export class Hypedata {
  readonly baseUrl: string;
  readonly keys: Keys;
  readonly jobs: Jobs;
  readonly #transport: Transport;

  constructor(options: ClientOptions = {}) {
    const settings = readSettings(options);
    this.baseUrl = settings.baseUrl;
    this.#transport = new Transport(settings);
    this.keys = new Keys(this.#transport);
    this.jobs = new Jobs(this.#transport);
  }

  scrape(url: string, options?: ScrapeOptions & RequestOptions): Promise<ScrapeReply>;
  scrape(params: ScrapeParams, options?: RequestOptions): Promise<ScrapeReply>;
  scrape(target: string | ScrapeParams, options: ScrapeOptions & RequestOptions = {}): Promise<ScrapeReply> {
    const { signal, idempotencyKey, maxRetries, timeoutMs, tag, ...scrapeOptions } = options;
    const params = { ...scrapeOptions, ...(typeof target === "string" ? { url: target } : target) };
    return this.request("POST", "/v1/scrape", params, { signal, idempotencyKey, maxRetries, timeoutMs, tag });
  }

  parse(params: ParseParams, options?: RequestOptions): Promise<ParseReply> {
    return this.request("POST", "/v1/parse", params, options);
  }

  serp(query: string | SerpParams, options?: RequestOptions): Promise<SerpReply> {
    return this.request("POST", "/v1/serp", typeof query === "string" ? { q: query } : query, options);
  }

  /** Scrapes up to 10,000 URLs as events, and resumes by itself after a drop. */
  stream(params: BatchParams, options?: StreamOptions): Stream {
    return new Stream(this.#transport, { params }, options);
  }

  /** Takes up a stream that was left within the last 15 minutes, after the result with `lastEventId`. */
  resumeStream(
    id: string,
    { lastEventId = 0, ...options }: StreamOptions & { lastEventId?: number } = {},
  ): Stream {
    if (!id) throw new ConfigurationError("Give the stream's id.");
    return new Stream(this.#transport, { id, lastEventId }, options);
  }

  usage(params?: UsageParams, options?: RequestOptions): Promise<Usage> {
    return this.request("GET", "/v1/usage", params, options);
  }

  /** The client's own key, with its limits and what it has used. It needs no scope. */
  me(options?: RequestOptions): Promise<OwnKey> {
    return this.request("GET", "/v1/me", undefined, options);
  }

  balance(options?: RequestOptions): Promise<Balance> {
    return this.request("GET", "/v1/balance", undefined, options);
  }

  /** `month` is a calendar month in UTC, such as `2030-01`. */
  statement(month: string, options?: RequestOptions): Promise<Statement> {
    return this.request("GET", `/v1/statements/${encodeURIComponent(month)}`, undefined, options);
  }

  /** Any route, with the same retries and errors. `params` is the query of a GET, otherwise the body. */
  request<Reply = unknown>(
    method: Method,
    path: string,
    params?: object,
    options?: RequestOptions,
  ): Promise<Reply> {
    return this.#transport.json({ ...options, method, path, params });
  }

  /** Any list, such as `/v1/audit-log`. */
  list<Item = unknown>(
    path: string,
    params?: PageParams & Record<string, unknown>,
    options?: RequestOptions,
  ): Listing<Item> {
    return list(this.#transport, path, params, options);
  }

  /** A CSV or JSON Lines reply, whole. */
  download(path: string, params: object, options?: RequestOptions): Promise<string> {
    return this.#transport.text({ ...options, method: "GET", path, params });
  }
}
