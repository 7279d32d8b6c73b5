import { request as send, type IncomingMessage, type ServerResponse } from "node:http";
import { connect } from "node:net";
import { pipeline, type Duplex } from "node:stream";
import { AppError } from "@/lib/base/errors/app-error";
import { log } from "@/lib/base/log/logger";
import { sendRefusal } from "../send-plain";
import { headersForNext, PAGE_HEADERS, withoutHopByHop } from "./page-headers";
import type { Dashboard } from "./start-dashboard";

/** next.config.mjs allows the same. */
const MAX_BODY_BYTES = 8 * 1024 * 1024;
const MAX_OPEN_REQUESTS = 2000;
const RESTART_WAIT_MS = 15_000;
const SILENCE_MS = 120_000;

const tooLarge = (): AppError =>
  new AppError("payload_too_large", `The body is larger than ${MAX_BODY_BYTES} bytes.`);
const notAnswering = (): AppError =>
  new AppError("unavailable", "The dashboard is not answering. Try again shortly.", { retry_after_s: 1 });

let openRequests = 0;

function relay(
  { socketPath, agent, dev }: Dashboard,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const headers = headersForNext(request, dev);
  const onward = send({
    socketPath,
    agent,
    method: request.method,
    path: request.url,
    headers,
    timeout: SILENCE_MS,
  });
  onward.on("response", (answer) => {
    response.writeHead(answer.statusCode ?? 502, {
      ...PAGE_HEADERS,
      "content-security-policy": String(headers["content-security-policy"]),
      ...withoutHopByHop(answer.headers),
    });
    pipeline(answer, response, () => undefined);
  });
  onward.on("timeout", () => onward.destroy(new Error("no answer in time")));
  onward.on("error", (error) => {
    if (response.headersSent || response.destroyed) return;
    if (!(error instanceof AppError)) log.warn({ reason: error.message }, "dashboard request failed");
    sendRefusal(response, error instanceof AppError ? error : notAnswering());
  });
  response.on("close", () => response.writableFinished || onward.destroy());

  let received = 0;
  request.on("data", (chunk: Buffer) => {
    received += chunk.length;
    if (received > MAX_BODY_BYTES) onward.destroy(tooLarge());
  });
  request.pipe(onward);
}

/** Streams a request to Next.js and its answer back. Bodies pass untouched: webhook signatures cover their bytes. */
export async function forward(
  dashboard: Dashboard,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (Number(request.headers["content-length"]) > MAX_BODY_BYTES) return sendRefusal(response, tooLarge());
  if (openRequests >= MAX_OPEN_REQUESTS) return sendRefusal(response, notAnswering());
  openRequests++;
  const startedAt = Date.now();
  response.once("close", () => {
    openRequests--;
    const status = response.statusCode;
    // Queries and deeper path segments can hold sign-in and invitation tokens.
    const path = /^(\/[^/?]{0,24}(?=$|[/?])){0,3}/.exec(request.url ?? "")?.[0];
    log[status >= 500 ? "warn" : "debug"](
      { method: request.method, path, status, ms: Date.now() - startedAt },
      "request",
    );
  });
  try {
    await dashboard.child.waitUntilReady(RESTART_WAIT_MS);
    if (!response.destroyed) relay(dashboard, request, response);
  } catch (err) {
    log.warn({ err }, "dashboard request not forwarded");
    sendRefusal(response, notAnswering());
  }
}

/** Hot reload's WebSocket. */
export function forwardUpgrade(
  dashboard: Dashboard,
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
): void {
  const headers = {
    ...headersForNext(request, dashboard.dev),
    connection: "upgrade",
    upgrade: request.headers.upgrade,
  };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  const onward = connect(dashboard.socketPath);
  onward.write(`GET ${request.url} HTTP/1.1\r\n${lines.join("")}\r\n`);
  onward.write(head);
  pipeline(socket, onward, socket, () => undefined);
}
