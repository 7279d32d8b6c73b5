import { STATUS_CODES } from "node:http";
import { unescape } from "node:querystring";
import { request, type Agent, type Dispatcher } from "undici";
import { createGuardedAgent } from "@/lib/base/egress/guarded-agent";
import { AppError } from "@/lib/base/errors/app-error";
import { plainLine } from "@/lib/base/mail/plain-text";
import type { Outcome } from "./outcome";

const TIMEOUT_SECONDS = 15;
const MAX_PAUSE_SECONDS = 3600;
const MAX_READ_BYTES = 4096;
const EXCERPT_LENGTH = 200;

const NETWORK_FAILURES: [code: RegExp, words: string][] = [
  [/^(ENOTFOUND|EAI_AGAIN)$/, "The host name was not found"],
  [/^ECONNREFUSED$/, "The connection was refused"],
  [/^(ECONNRESET|EPIPE|UND_ERR_SOCKET)$/, "The connection closed before a reply"],
  [/TIMEOUT|TIMEDOUT/, "The connection timed out"],
  [/CERT|SSL|TLS|SIGNATURE/, "The secure connection failed"],
];

export interface Post {
  url: string;
  body: string;
  headers?: Record<string, string>;
  /** The HTTP statuses that are not simply retried. */
  verdicts: Record<number, Outcome["verdict"]>;
}

let agent: Agent | undefined;

// The error's own message is left out: it can quote the URL, which may be a credential.
export function describeFailure(error: unknown): string {
  if (error instanceof AppError) return error.message;
  const code = error instanceof Error && "code" in error ? String(error.code) : "unknown cause";
  const words = NETWORK_FAILURES.find(([pattern]) => pattern.test(code))?.[1] ?? "The request failed";
  return `${words} (${code}).`;
}

function basicAuthorization({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const credentials = Buffer.from(`${unescape(username)}:${unescape(password)}`);
  return { authorization: `Basic ${credentials.toString("base64")}` };
}

/**
 * The start of an error response's body. The URL's path is removed: error pages often repeat it, and it may be a
 * credential.
 */
async function readExcerpt(body: Dispatcher.ResponseData["body"], url: URL): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((size += chunk.length) >= MAX_READ_BYTES) break;
    }
  } catch {
    // The status has already decided the outcome.
  }
  const text = [url.pathname, url.search]
    .filter((part) => part.length > 1)
    .reduce((rest, part) => rest.replaceAll(part, "…"), Buffer.concat(chunks).toString());
  return plainLine(text, EXCERPT_LENGTH);
}

/** `Retry-After` is a number of seconds or a date. */
export function readPause(header: string | string[] | undefined): number | undefined {
  const text = String(header).trim();
  const seconds = /^\d+$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / 1000;
  return seconds > 0 ? Math.min(seconds, MAX_PAUSE_SECONDS) : undefined;
}

async function judge(response: Dispatcher.ResponseData, url: URL, post: Post): Promise<Outcome> {
  const { statusCode: status, headers, body } = response;
  const line = `${status} ${STATUS_CODES[status] ?? ""}`.trim();
  if (status >= 200 && status < 300) {
    body.on("error", () => undefined).destroy();
    return { verdict: "delivered", result: line };
  }
  const excerpt = await readExcerpt(body, url);
  const detail = status >= 300 && status < 400 ? "redirects are not followed" : excerpt;
  return {
    verdict: post.verdicts[status] ?? "retry",
    result: detail ? `${line}: ${detail}` : line,
    pauseSeconds: status === 429 || status === 503 ? readPause(headers["retry-after"]) : undefined,
  };
}

/** One attempt, through the private-address guard. Only a 2xx is success. */
export async function postJson(post: Post, stop?: AbortSignal): Promise<Outcome> {
  const url = new URL(post.url);
  const timeout = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
  try {
    const response = await request(url.origin + url.pathname + url.search, {
      method: "POST",
      dispatcher: (agent ??= createGuardedAgent()),
      headers: {
        "content-type": "application/json",
        "user-agent": "Hypedata-Notifications",
        ...basicAuthorization(url),
        ...post.headers,
      },
      body: post.body,
      // A connection of its own each time, so that each attempt passes the guard.
      reset: true,
      signal: stop ? AbortSignal.any([stop, timeout]) : timeout,
    });
    return await judge(response, url, post);
  } catch (error) {
    const result = timeout.aborted ? `No reply within ${TIMEOUT_SECONDS} seconds.` : describeFailure(error);
    return { verdict: "retry", result };
  }
}
