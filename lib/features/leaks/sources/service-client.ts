import { Agent, fetch, type Response } from "undici";
import type { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import { serverSettings } from "@/lib/base/config/server";
import { allowanceId, pauseIdOf, pauseRequests, takeTurn, type Allowance } from "./request-limits";
import { ReplyError, SourceError, Throttled, Unreadable } from "./source-errors";

const MAX_REDIRECTS = 5;
/** Of one request that keeps being refused for its rate. */
export const MAX_SENDS = 3;
const MAX_DOCUMENT_BYTES = 100 * 2 ** 20;
const MAX_ERROR_BYTES = 2 ** 20;
const MAX_DOWNLOAD_BYTES = 2 ** 30;
const REDIRECTS = [301, 302, 303, 307, 308];

const dispatcher = new Agent({ connectTimeout: 10_000, headersTimeout: 30_000, bodyTimeout: 60_000 });

export interface Service {
  name: string;
  baseUrl: string;
  allowance: Allowance;
  headers?: Record<string, string>;
  /** Sent to the origin of `baseUrl` and nowhere else. */
  credentials?: Record<string, string>;
  /** Further origins that its replies may point to. */
  otherOrigins?: string[];
}

export interface RequestOptions {
  query?: Record<string, string | number>;
  headers?: Record<string, string>;
  /** Makes it a POST. */
  body?: string;
  allowance?: Allowance;
}

function secondsFromHeader(retryAfter: string | null): number | null {
  if (!retryAfter) return null;
  const seconds = /^\d+$/.test(retryAfter)
    ? Number(retryAfter)
    : (Date.parse(retryAfter) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? null : seconds;
}

/** HTTP to one outside service: within its limits, on its own hosts, and with bounded replies. */
export class ServiceClient {
  constructor(
    private readonly service: Service,
    private readonly signal: AbortSignal,
  ) {}

  /** `address` is a path below the service's base, or a whole URL taken from a reply. */
  async json<Shape>(address: string, shape: z.ZodType<Shape>, options?: RequestOptions): Promise<Shape> {
    return this.parse(await this.text(address, options), shape);
  }

  /** One page of a list. A short page need not be the last: only the `Link` header tells. */
  async page<Shape>(
    address: string,
    shape: z.ZodType<Shape>,
    options: RequestOptions,
  ): Promise<{ content: Shape; hasNext: boolean }> {
    const response = await this.send(address, options);
    const content = this.parse(await this.read(response, MAX_DOCUMENT_BYTES), shape);
    return { content, hasNext: response.headers.get("link")?.includes('rel="next"') ?? false };
  }

  async text(address: string, options?: RequestOptions): Promise<string> {
    return this.read(await this.send(address, options), MAX_DOCUMENT_BYTES);
  }

  async download(address: string, options?: RequestOptions): Promise<AsyncIterable<Uint8Array>> {
    return this.chunks(await this.send(address, options), MAX_DOWNLOAD_BYTES);
  }

  parse<Shape>(text: string, shape: z.ZodType<Shape>): Shape {
    try {
      return shape.parse(JSON.parse(text));
    } catch (cause) {
      // A syntax error quotes the text, which may hold part of a key.
      const options = cause instanceof SyntaxError ? undefined : { cause };
      throw new SourceError(`${this.service.name} sent a reply that we do not understand.`, options);
    }
  }

  private async send(address: string, options: RequestOptions = {}): Promise<Response> {
    let url = this.trusted(address.startsWith("/") ? this.service.baseUrl + address : address);
    for (const [name, value] of Object.entries(options.query ?? {}))
      url.searchParams.set(name, String(value));
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await this.sendWithinLimits(url, options);
      if (response.ok) return response;
      const location = REDIRECTS.includes(response.status) && response.headers.get("location");
      if (!location) throw new ReplyError(this.service.name, response.status);
      url = this.trusted(location, url);
    }
    throw new SourceError(`${this.service.name} redirects without end.`);
  }

  private trusted(address: string, base?: URL): URL {
    const { name, baseUrl, otherOrigins = [] } = this.service;
    const url = URL.canParse(address, base) ? new URL(address, base) : null;
    const origins = [baseUrl, ...otherOrigins, ...leakSettings().LEAK_DOWNLOAD_ORIGINS];
    if (url && !url.username && origins.some((origin) => new URL(origin).origin === url.origin)) return url;
    throw new Unreadable(`${name} pointed to a host that is not its own or in LEAK_DOWNLOAD_ORIGINS.`);
  }

  private async sendWithinLimits(url: URL, options: RequestOptions): Promise<Response> {
    const { name } = this.service;
    const allowance = options.allowance ?? this.service.allowance;
    const otherHost = url.origin === new URL(this.service.baseUrl).origin ? undefined : url.host;
    const turn = { service: name, allowance, otherHost, isMain: !otherHost && !options.allowance };
    const pauseId = pauseIdOf(turn);
    for (let sends = 0; sends < MAX_SENDS; sends++) {
      await takeTurn(turn, this.signal);
      const response = await this.sendOnce(url, options);
      const { status, headers } = response;
      const spent = headers.get("x-ratelimit-remaining") === "0";
      const reset = Number(headers.get("x-ratelimit-reset"));
      if (spent) {
        const id = otherHost ? pauseId : allowanceId(name, allowance);
        await pauseRequests(id, reset ? reset - Date.now() / 1000 : null);
      }
      if (response.ok) return response;

      const body = await this.read(response, MAX_ERROR_BYTES).catch(() => "");
      const retryAfter = secondsFromHeader(headers.get("retry-after"));
      const refusedForRate = status === 403 && (spent || retryAfter !== null || /rate limit/i.test(body));
      if (status !== 429 && !refusedForRate) {
        if (status === 503 && retryAfter !== null) await pauseRequests(pauseId, retryAfter);
        return response;
      }
      if (!spent || retryAfter !== null) await pauseRequests(pauseId, retryAfter);
    }
    throw new Throttled(name, new Date(Date.now() + 60_000), turn.isMain);
  }

  private async sendOnce(url: URL, { headers, body }: RequestOptions): Promise<Response> {
    const { name, baseUrl, credentials } = this.service;
    try {
      return await fetch(url, {
        method: body === undefined ? "GET" : "POST",
        headers: {
          "user-agent": `Hypedata leak scanner (+${serverSettings().APP_URL})`,
          ...this.service.headers,
          ...headers,
          ...(url.origin === new URL(baseUrl).origin && credentials),
        },
        body,
        // Sent as Sec-Fetch-Mode. GitLab takes the default, "cors", for a hotlink and refuses archives with 406.
        mode: "same-origin",
        redirect: "manual",
        signal: this.signal,
        dispatcher,
      });
    } catch (cause) {
      throw new SourceError(`${name} could not be reached, or did not answer in time.`, { cause });
    }
  }

  private async read(response: Response, maxBytes: number): Promise<string> {
    const parts: Uint8Array[] = [];
    for await (const part of this.chunks(response, maxBytes)) parts.push(part);
    return new TextDecoder().decode(Buffer.concat(parts));
  }

  private async *chunks(response: Response, maxBytes: number): AsyncGenerator<Uint8Array> {
    let size = 0;
    try {
      for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
        size += chunk.length;
        if (size > maxBytes) break;
        yield chunk;
      }
    } catch (cause) {
      throw new SourceError(`A reply from ${this.service.name} broke off.`, { cause });
    }
    if (size > maxBytes) {
      throw new Unreadable(`A reply from ${this.service.name} is over ${maxBytes / 2 ** 20} MiB.`);
    }
  }
}
