import { validateHeaderName, validateHeaderValue } from "node:http";
import type { Socket } from "node:net";
import { addAbortSignal } from "node:stream";
import { connectorFor, dispatcherFor, READ_TIMEOUT_MS } from "./dispatchers";
import { readLeniently, type HttpReply } from "./lenient-reply";

export interface TargetReply extends HttpReply {
  /** Call it once the body has been read, or is not wanted. */
  close(): void;
}

export interface OutgoingRequest {
  url: URL;
  headers: Record<string, string>;
  /** Makes the request a POST. */
  body: string | undefined;
  proxy: string | null;
  signal: AbortSignal;
}

/** A GET on a pooled connection, whose parser is strict so that one reply can never be taken for part of the next. */
export async function sendPooled({ url, headers, proxy, signal }: OutgoingRequest): Promise<TargetReply> {
  const path = url.pathname + url.search;
  const reply = await dispatcherFor(proxy).request({
    method: "GET",
    origin: url.origin,
    path,
    headers,
    signal,
  });
  const { statusCode, body } = reply;
  // A body that has fully arrived leaves its connection in the pool; any other is cut off.
  const close = (): unknown => body.destroyed || body.on("error", () => undefined).destroy();
  return { statusCode, headers: reply.headers, body, close };
}

/**
 * Whether the strict parser refused a reply that a browser might read. Once undici has seen a Content-Length it reports
 * any flaw as a mismatch with it, which in a body means only that the reply was cut short.
 */
export function isTooStrict(error: unknown, part: "head" | "body"): boolean {
  const { name, message } = error as Error;
  if (name === "HTTPParserError") return !message.includes("EOF");
  return part === "head" && (name === "ResponseContentLengthMismatchError" || message === "bad response");
}

function connect(url: URL, proxy: string | null): Promise<Socket> {
  const { protocol, port, host } = url;
  const hostname = url.hostname.replace(/^\[|\]$/g, "");
  return new Promise((resolve, reject) => {
    connectorFor(proxy)({ protocol, port, host, hostname }, (error, socket) =>
      error ? reject(error) : resolve(socket),
    );
  });
}

function requestBytes({ url, headers, body }: OutgoingRequest): Buffer {
  const content = Buffer.from(body ?? "");
  const length = body === undefined ? {} : { "content-length": String(content.length) };
  const lines = Object.entries({ host: url.host, ...headers, ...length, connection: "close" }).map(
    ([name, value]) => {
      validateHeaderName(name);
      validateHeaderValue(name, value);
      return `${name}: ${value}\r\n`;
    },
  );
  const head = `${body === undefined ? "GET" : "POST"} ${url.pathname}${url.search} HTTP/1.1\r\n${lines.join("")}\r\n`;
  return Buffer.concat([Buffer.from(head, "latin1"), content]);
}

/** Reads the reply as leniently as browsers do. That is safe because the connection serves this one request only. */
export async function sendAlone(request: OutgoingRequest): Promise<TargetReply> {
  const bytes = requestBytes(request);
  const socket = await connect(request.url, request.proxy);
  // An error reaches whoever is reading the reply.
  addAbortSignal(request.signal, socket).on("error", () => undefined);
  socket.setTimeout(READ_TIMEOUT_MS, () =>
    socket.destroy(Object.assign(new Error("silence"), { code: "BODY_TIMEOUT" })),
  );
  try {
    socket.write(bytes);
    return { ...(await readLeniently(socket)), close: () => socket.destroy() };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
