import { Connection } from "./connection.js";
import { ConfigurationError, HypedataError } from "./errors.js";
import { readError } from "./read-error.js";
import { readCount, type Settings } from "./settings.js";
import { backoffMs, sleep } from "./waiting.js";

export interface RequestOptions {
  signal?: AbortSignal;
  /** For a POST. By default a random one, the same for each retry of this call. */
  idempotencyKey?: string;
  maxRetries?: number;
  timeoutMs?: number;
  /** Labels the request in usage reports. */
  tag?: string;
}

export type Method = "GET" | "POST" | "PATCH" | "DELETE";

export interface Call extends RequestOptions {
  method: Method;
  path: string;
  /** The query of a GET, otherwise the body. */
  params?: object;
  headers?: Record<string, string>;
}

/** A success whose body is still to be read. Its reader closes the connection. */
export interface Opened {
  response: Response;
  connection: Connection;
}

/** Holds the key where neither logging nor serialising the client can reach it. */
export class Transport {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  async json<Value>(call: Call): Promise<Value> {
    const { text, status } = await this.#whole(call);
    try {
      return JSON.parse(text) as Value;
    } catch {
      const message = "The reply is not JSON. Check baseUrl.";
      throw new HypedataError({ code: "unexpected_reply", message, retryable: false }, status);
    }
  }

  async text(call: Call): Promise<string> {
    return (await this.#whole(call)).text;
  }

  open(call: Call): Promise<Opened> {
    return this.#send(call, async (opened) => opened);
  }

  #whole(call: Call): Promise<{ text: string; status: number }> {
    return this.#send(call, async ({ response, connection }) => {
      const text = await response.text();
      connection.close();
      return { text, status: response.status };
    });
  }

  /** `read` is part of the attempt, so a reply that is cut short is retried too. */
  async #send<Value>(call: Call, read: (opened: Opened) => Promise<Value>): Promise<Value> {
    const { fetch, apiKey, ...defaults } = this.#settings;
    const maxRetries = readCount("maxRetries", call.maxRetries ?? defaults.maxRetries);
    const { url, init } = this.#prepare(call);
    const redact = (text: string): string => text.replaceAll(apiKey, "[redacted]");

    for (let attempt = 0; ; attempt++) {
      const connection = new Connection(call.signal, redact);
      const exchange = async (): Promise<{ value: Value } | { error: unknown }> => {
        const response = await fetch(url, { ...init, signal: connection.signal });
        if (response.ok) return { value: await read({ response, connection }) };
        return { error: readError(response, redact(await response.text().catch(() => ""))) };
      };
      const outcome = await connection
        .step(exchange, call.timeoutMs ?? defaults.timeoutMs)
        .catch((error: unknown) => ({ error }));
      if ("value" in outcome) return outcome.value;
      connection.close();
      call.signal?.throwIfAborted();
      const { error } = outcome;
      if (!isRetryable(error) || attempt >= maxRetries) throw error;
      await sleep(backoffMs(attempt, error), call.signal);
    }
  }

  #prepare({ method, path, params, headers: extra, idempotencyKey, tag = this.#settings.tag }: Call): {
    url: string;
    init: RequestInit;
  } {
    if (!path.startsWith("/")) throw new ConfigurationError("A path starts with a slash, as in /v1/members.");
    const headers: Record<string, string> = { ...extra, authorization: `Bearer ${this.#settings.apiKey}` };
    if (method === "POST") headers["idempotency-key"] = idempotencyKey || crypto.randomUUID();
    if (tag) headers["x-hd-tag"] = tag;
    for (const [name, text] of Object.entries({ idempotencyKey, tag }))
      if (/[^ -~]/.test(text ?? "")) throw new ConfigurationError(`${name} must be printable ASCII.`);
    const body = method === "GET" ? undefined : JSON.stringify(params);
    if (body) headers["content-type"] = "application/json";
    const url = this.#settings.baseUrl + path + (method === "GET" ? toQuery(path, params) : "");
    // A followed redirect would turn a POST into a GET.
    return { url, init: { method, headers, body, redirect: "manual" } };
  }
}

export function isRetryable(error: unknown): error is HypedataError {
  return error instanceof HypedataError && error.retryable;
}

/** An id as one segment of a path. An empty or dotted one would name another route, and a secret must not reach a URL. */
export function segment(id: string): string {
  if (typeof id !== "string" || /^\s*\.{0,2}\s*$|hd_(live|test)_/.test(id))
    throw new ConfigurationError("Give the object's id, such as key_Ab12Cd. A key's secret is not its id.");
  return encodeURIComponent(id.trim());
}

function toQuery(path: string, params: object = {}): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params) as [string, unknown][]) {
    if (value === undefined || value === null) continue;
    if (value instanceof Date) query.set(name, value.toISOString());
    else query.set(name, typeof value === "object" ? JSON.stringify(value) : String(value));
  }
  return query.size > 0 ? `${path.includes("?") ? "&" : "?"}${query}` : "";
}
