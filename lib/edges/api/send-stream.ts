import type { FastifyReply } from "fastify";
import type { Hold } from "@/lib/features/batches/running/hold";
import { holdStream } from "@/lib/features/batches/streaming/open-stream";
import { serveStream } from "@/lib/features/batches/streaming/serve-stream";
import type { KeyedCall } from "./route";

const open = new Map<Hold, Promise<void>>();

export function lastEventId({ request }: Pick<KeyedCall, "request">): string | undefined {
  return request.headers["last-event-id"]?.toString();
}

/** Answers with the stream's events. Whatever is thrown comes before the first byte, and is answered as an error. */
export async function sendStream(
  { id }: { id: string },
  reply: FastifyReply,
  call: Pick<KeyedCall, "actor" | "request">,
): Promise<void> {
  const { hold, afterId } = await holdStream(call.actor, id, lastEventId(call));
  reply.hijack();
  reply.raw.writeHead(200, {
    ...(reply.getHeaders() as Record<string, string>),
    "content-type": "text/event-stream; charset=utf-8",
    "x-hd-stream-id": id,
    // Proxies must pass each event on as it comes.
    "cache-control": "no-store, no-transform",
    "x-accel-buffering": "no",
    connection: "close",
  });
  reply.raw.flushHeaders();
  if (!reply.server.server.listening) hold.interrupt();
  const served = serveStream(hold, afterId, reply.raw).finally(() => open.delete(hold));
  open.set(hold, served);
  await served;
}

/** Closes every stream so that it can be resumed on another process, with its work in flight refunded. */
export async function interruptStreams(): Promise<void> {
  for (const hold of open.keys()) hold.interrupt();
  await Promise.all(open.values());
}
