import { AuthRevokedError, ConfigurationError, ConnectionError, HypedataError } from "./errors.js";
import { readEvents } from "./read-events.js";
import { readCount } from "./settings.js";
import { isRetryable, segment, type Opened, type RequestOptions, type Transport } from "./transport.js";
import type {
  BatchParams,
  ErrorResult,
  JobResult,
  PageResult,
  StreamAuthRevoked,
  StreamEnd,
  StreamEvent,
  StreamWarning,
} from "./types/batches.js";
import { backoffMs, sleep } from "./waiting.js";

/** A healthy stream reports progress four times a second. */
const SILENCE_MS = 30_000;
const MAX_RESUMES = 10;

export interface StreamOptions extends RequestOptions {
  /** How long a silence counts as a drop. 30,000 by default. */
  timeoutMs?: number;
  /** Attempts to resume in a row, with no result between them. 10 by default; 0 turns resuming off. */
  maxResumes?: number;
  /** Throws an `AuthRevokedError` after the `auth_revoked` event. Without it, the loop just ends there. */
  throwIfRevoked?: boolean;
}

export interface Received {
  pages: PageResult[];
  errors: ErrorResult[];
  warnings: StreamWarning[];
}

/** The `page` and `error` events, with the same events sorted by kind in its properties. */
export type Collected = JobResult[] & Received & { end: StreamEnd };

/** `collect()` did not reach the end. `code` says why, and `received` holds what was paid for. */
export class IncompleteStreamError extends HypedataError {
  override name = "IncompleteStreamError";
  declare readonly received: Received;

  constructor(
    cause: HypedataError,
    received: Received,
    readonly streamId: string,
  ) {
    super(cause.details, cause.status, { cause });
    // Not enumerable, so that logging the error does not print every page.
    Object.defineProperty(this, "received", { value: received });
  }
}

const byUrlOrder = (a: JobResult, b: JobResult): number => a.index - b.index;

function revocation({ code, trace_id }: StreamAuthRevoked): AuthRevokedError {
  return new AuthRevokedError({
    code,
    trace_id,
    retryable: false,
    message: `The stream's key was refused: ${code}.`,
  });
}

/** Nothing is sent until it is read. It can be read once, and leaving the loop closes the connection. */
export class Stream implements AsyncIterable<StreamEvent> {
  /** Known once the stream has opened. It is also the job's id. */
  id: string | undefined;
  /** Of the last result that was handed over. */
  lastEventId = 0;
  readonly #transport: Transport;
  readonly #params: BatchParams | undefined;
  readonly #options: StreamOptions;
  #started = false;

  constructor(
    transport: Transport,
    from: { params: BatchParams } | { id: string; lastEventId: number },
    options: StreamOptions = {},
  ) {
    this.#transport = transport;
    this.#options = options;
    if ("params" in from) this.#params = from.params;
    else Object.assign(this, from);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<StreamEvent, void> {
    if (this.#started)
      throw new ConfigurationError("A stream can be read once. Go on with hd.resumeStream().");
    this.#started = true;
    const { signal, timeoutMs = SILENCE_MS } = this.#options;
    const maxResumes = readCount("maxResumes", this.#options.maxResumes ?? MAX_RESUMES);

    for (let resumes = 0; ; resumes++) {
      let opened: Opened | undefined;
      let failure: HypedataError;
      try {
        opened = await (this.id ? this.#resume(this.id, timeoutMs) : this.#open(timeoutMs));
        for await (const event of readEvents(opened, timeoutMs)) {
          signal?.throwIfAborted();
          if (event.type === "page" || event.type === "error") {
            if (event.id <= this.lastEventId) continue;
            this.lastEventId = event.id;
            resumes = 0;
          }
          yield event;
          if (event.type === "auth_revoked" && this.#options.throwIfRevoked) throw revocation(event);
          if (event.type === "end" || event.type === "auth_revoked") return;
        }
        failure = new ConnectionError("The stream closed before its end.");
      } catch (error) {
        if (!this.id || !isRetryable(error)) throw error;
        failure = error;
      } finally {
        opened?.connection.close();
      }
      if (resumes >= maxResumes) throw failure;
      await sleep(backoffMs(resumes, failure), signal);
    }
  }

  /** Reads to the end, and returns the results in the order of their URLs. All of them are held in memory. */
  async collect(): Promise<Collected> {
    const received: Received = { pages: [], errors: [], warnings: [] };
    try {
      for await (const event of this) {
        if (event.type === "page") received.pages.push(event);
        else if (event.type === "error") received.errors.push(event);
        else if (event.type === "warning") received.warnings.push(event);
        else if (event.type === "end")
          return Object.assign([...received.pages, ...received.errors].sort(byUrlOrder), received, {
            end: event,
          });
        else if (event.type === "auth_revoked") throw revocation(event);
      }
      throw new ConnectionError("The stream closed before its end.");
    } catch (error) {
      throw this.id && error instanceof HypedataError
        ? new IncompleteStreamError(error, received, this.id)
        : error;
    } finally {
      for (const results of [received.pages, received.errors]) results.sort(byUrlOrder);
    }
  }

  async #open(timeoutMs: number): Promise<Opened> {
    const opened = await this.#transport.open({
      ...this.#options,
      timeoutMs,
      method: "POST",
      path: "/v1/stream",
      params: this.#params,
    });
    this.id = opened.response.headers.get("x-hd-stream-id") ?? undefined;
    if (this.id) return opened;
    opened.connection.close();
    const message = "The reply has no X-Hd-Stream-Id. Check baseUrl.";
    throw new HypedataError({ code: "unexpected_reply", message, retryable: false }, opened.response.status);
  }

  #resume(id: string, timeoutMs: number): Promise<Opened> {
    return this.#transport.open({
      method: "POST",
      path: `/v1/stream/${segment(id)}`,
      headers: { "last-event-id": String(this.lastEventId) },
      signal: this.#options.signal,
      timeoutMs,
      maxRetries: 0,
    });
  }
}
