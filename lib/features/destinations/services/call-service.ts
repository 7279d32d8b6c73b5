import { STATUS_CODES } from "node:http";
import { request, type Agent, type Dispatcher } from "undici";
import { egressSettings } from "@/lib/base/config/egress";
import { createGuardedAgent } from "@/lib/base/egress/guarded-agent";
import { resolveHost } from "@/lib/base/egress/resolve-host";
import { AppError } from "@/lib/base/errors/app-error";
import { describeFailure, readPause } from "@/lib/features/notifications/delivery/post-json";
import { DestinationError, misconfigured } from "./service";

/** Above Vault's limit of 1 MiB for a secret, and far above the other stores' limits. */
const MAX_REPLY_BYTES = 4 * 1024 * 1024;

export interface Call {
  method: Dispatcher.HttpMethod;
  url: string;
  headers?: Record<string, string>;
  body?: string;
  signal: AbortSignal;
}

export interface Reply {
  status: number;
  ok: boolean;
  headers: Dispatcher.ResponseData["headers"];
  text: string;
  /** Undefined when the body is not JSON. */
  json: unknown;
}

let agent: Agent | undefined;

/** Secrets cross a network unencrypted only if it is one that the operator has vouched for. */
async function requireSafeTransport({ protocol, hostname }: URL): Promise<void> {
  if (protocol === "https:") return;
  const addresses = await resolveHost(hostname);
  if (addresses.every(({ address }) => egressSettings().isAllowed(address))) return;
  throw misconfigured("Use https://. Over http://, anyone on the way could read the secret.", "address");
}

async function readText(body: Dispatcher.ResponseData["body"]): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_REPLY_BYTES)
      throw new DestinationError("The reply was larger than 4 MB.");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** One request through the private-address guard. A redirect is a failure, since it would carry the credential away. */
export async function callService({ method, url, headers, body, signal }: Call): Promise<Reply> {
  try {
    await requireSafeTransport(new URL(url));
    const response = await request(url, {
      method,
      dispatcher: (agent ??= createGuardedAgent()),
      headers: { "user-agent": "Hypedata", ...(body && { "content-type": "application/json" }), ...headers },
      body,
      // A connection of its own each time, so that each request passes the guard.
      reset: true,
      signal,
    });
    const { statusCode: status } = response;
    const text = await readText(response.body);
    if (status >= 300 && status < 400) {
      throw misconfigured(
        `The service answered with a redirect (${status}), which we never follow. Check that the address is the final one, and that nothing was renamed or moved.`,
      );
    }
    return { status, ok: status < 300, headers: response.headers, text, json: parseJson(text) };
  } catch (error) {
    if (error instanceof DestinationError) throw error;
    if (error instanceof AppError) throw misconfigured(error.message, "address");
    throw new DestinationError(
      signal.aborted ? "The service did not reply in time." : describeFailure(error),
    );
  }
}

/** The failure for a reply that a client has no better words for. `said` is the service's own message. */
export function unexpectedReply(
  service: string,
  { status, ok, headers }: Reply,
  said?: string,
): DestinationError {
  if (ok) return new DestinationError(`The reply did not look like one from ${service}. Check the address.`);
  const line = `${service} answered ${status} ${STATUS_CODES[status] ?? ""}`.trim();
  return new DestinationError(said ? `${line}: ${said}` : `${line}.`, {
    refused: status < 500,
    needsOwner: status < 500 && ![408, 409, 412, 429].includes(status),
    retryAfterSeconds: readPause(headers["retry-after"]),
  });
}
