import { Transform, type Readable } from "node:stream";
import type { FastifyReply } from "fastify";
import { admit } from "@/lib/features/admission/admit";
import { unavailable } from "@/lib/base/errors/to-app-error";
import type { KeyedRoute, MeteredRoute } from "./route";
import { admissionFor, presentedKey } from "./serve-keyed";

export const DEFAULT_MAX_BODY_BYTES = 256 * 1024;

/** Bodies above the default size share this much memory, so that many at once cannot exhaust it. */
const LARGE_BODIES_BYTES = 256 * 1024 * 1024;
/** One workspace's share of that, which leaves room for the others however many keys it makes. */
const PER_WORKSPACE_BYTES = LARGE_BODIES_BYTES / 2;

let reservedInAll = 0;
const reservedByWorkspace = new Map<string, number>();

function reserve(workspaceId: string, bytes: number): void {
  const reserved = (reservedByWorkspace.get(workspaceId) ?? 0) + bytes;
  reservedInAll += bytes;
  if (reserved > 0) reservedByWorkspace.set(workspaceId, reserved);
  else reservedByWorkspace.delete(workspaceId);
}

/** Holds more memory until the reply ends. False when there is no room. */
type TakeRoom = (bytes: number) => boolean;

function roomFor(workspaceId: string, { raw }: FastifyReply): TakeRoom {
  let held = 0;
  raw.once("close", () => reserve(workspaceId, -held));
  return (bytes) => {
    const crowded =
      reservedInAll + bytes > LARGE_BODIES_BYTES ||
      (reservedByWorkspace.get(workspaceId) ?? 0) + bytes > PER_WORKSPACE_BYTES;
    if (raw.destroyed || (crowded && held + bytes > DEFAULT_MAX_BODY_BYTES)) return false;
    held += bytes;
    reserve(workspaceId, bytes);
    return true;
  };
}

/** A body of unknown length takes its room as it arrives. */
function metered(body: Readable, takeRoom: TakeRoom): Readable {
  const meter = new Transform({
    transform: (chunk: Buffer, _encoding, done) =>
      takeRoom(chunk.length) ? done(null, chunk) : done(unavailable()),
  });
  // Fastify stops listening once it has refused a body as too large.
  return body.pipe(meter).on("error", () => undefined);
}

/** Before a keyed route reads its body: refuses what is not a key, and holds memory for a large body. */
export async function guardBody(
  route: KeyedRoute | MeteredRoute,
  reply: FastifyReply,
  body: Readable,
): Promise<Readable> {
  const { request } = reply;
  const { maxBodyBytes = DEFAULT_MAX_BODY_BYTES } = route;
  presentedKey(request);
  const { "content-length": length, "transfer-encoding": chunked } = request.headers;
  const bytes = chunked ? maxBodyBytes : Number(length ?? 0);
  if (bytes <= DEFAULT_MAX_BODY_BYTES) return body;

  // Only a key that works may hold memory: a leaked one is public.
  const { workspaceId } = await admit({ ...admissionFor(route, reply), rated: false }, { kind: "checked" });
  if (bytes > maxBodyBytes) return body;
  const takeRoom = roomFor(workspaceId, reply);
  if (chunked) return metered(body, takeRoom);
  if (!takeRoom(bytes)) throw unavailable();
  return body;
}
