import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { AppError, invalidFields, notFound } from "@/lib/base/errors/app-error";
import { RESUME_WINDOW_MS } from "../limits";
import { loadBatch } from "../manage-jobs";
import { Hold } from "../running/hold";
import { requireRoomForStream } from "../stream-room";

/** The id of the last result that the reader has, once it is sure that this stream can be taken up from there. */
export async function checkResumable(
  actor: Actor,
  id: string,
  lastEventId: string | undefined,
): Promise<number> {
  authorize(actor, "streams.open");
  const stream = await loadBatch(actor, id);
  if (stream.kind !== "stream" || (actor.kind === "key" && actor.mode !== stream.mode))
    throw notFound("stream");
  if (Date.now() - stream.heldUntil.getTime() > RESUME_WINDOW_MS) {
    const message = `This stream dropped more than 15 minutes ago. Its results are at /v1/jobs/${id}/results.`;
    throw new AppError("not_found", message, { job_id: id });
  }
  const stored = stream.done + stream.errored;
  const text = lastEventId?.trim() ?? "";
  if (!/^\d*$/.test(text) || Number(text) > stored) {
    throw invalidFields({
      "Last-Event-ID": `Give the id of the last result you received, from 0 to ${stored}.`,
    });
  }
  return Number(text);
}

/** Takes the stream over for this process. The key that resumes a stream pays for the rest of it. */
export async function holdStream(
  actor: Actor,
  id: string,
  lastEventId: string | undefined,
): Promise<{ hold: Hold; afterId: number }> {
  const afterId = await checkResumable(actor, id, lastEventId);
  const payer = actor.kind === "key" ? { keyId: actor.keyId, ip: actor.ip } : undefined;
  return { hold: await Hold.take(id, payer, requireRoomForStream), afterId };
}
