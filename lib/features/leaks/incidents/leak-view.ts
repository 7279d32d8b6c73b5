import { z } from "zod";
import type { ApiKey, LeakSighting, Prisma } from "@/lib/base/db/generated/client";
import { KEY_STATUSES, keyStatus, revokedAt } from "@/lib/features/keys/key-status";
import { FOUND_BY } from "./sighting";
import { SOURCE_LABELS, type SightingSource } from "./source-labels";

const time = z.iso.datetime();

export const sightingSchema = z.object({
  source: z.enum(Object.keys(SOURCE_LABELS) as SightingSource[]),
  found_by: z.enum(FOUND_BY),
  title: z.string().nullable().describe("The package, repository or paste."),
  source_url: z.string().nullable().describe("For a report, the address as the reporter gave it."),
  diff_url: z.string().nullable().describe("Null where the source has no page of changes."),
  path: z.string().nullable().describe("The file's path. `!/` separates an archive from a path inside it."),
  line: z.int().nullable(),
  context: z.string().nullable().describe("The text around the key, masked."),
  published_at: time.nullable().describe("Null where the source does not say."),
  detected_at: time,
});

export const leakSchema = z
  .object({
    id: z.string(),
    status: z.enum(["open", "resolved"]),
    response: z
      .enum(["revoked", "alerted", "already_revoked"])
      .describe("What was done on discovery. `alerted` means that automatic revocation was off."),
    key_id: z.string(),
    key_name: z.string(),
    key_status: z.enum(KEY_STATUSES),
    key_revoked_at: time.nullable(),
    replacement_key_id: z.string().nullable(),
    replacement_key_status: z.enum(KEY_STATUSES).nullable(),
    ...sightingSchema.shape,
    sighting_count: z.int().describe("Every place the key was found. The fields above describe the first."),
    created_at: time,
    resolved_at: time.nullable(),
  })
  .meta({ id: "Leak" });

export type SightingView = z.output<typeof sightingSchema>;
export type LeakView = z.output<typeof leakSchema>;
export type LeakResponse = LeakView["response"];

export const LEAK_RELATIONS = {
  sightings: { where: { position: 1 } },
  _count: { select: { sightings: true } },
} as const satisfies Prisma.LeakInclude;

export type LeakRow = Prisma.LeakGetPayload<{ include: typeof LEAK_RELATIONS }>;

export function toSightingView(sighting: LeakSighting): SightingView {
  return {
    source: sighting.source as SightingSource,
    found_by: sighting.foundBy as SightingView["found_by"],
    title: sighting.title,
    source_url: sighting.sourceUrl,
    diff_url: sighting.diffUrl,
    path: sighting.path,
    line: sighting.line,
    context: sighting.context,
    published_at: sighting.publishedAt?.toISOString() ?? null,
    detected_at: sighting.createdAt.toISOString(),
  };
}

/** `keys` holds the leaked key, its replacement, and the keys that replace it directly, newest first. */
export function toLeakView(leak: LeakRow, keys: ApiKey[]): LeakView {
  const key = keys.find(({ id }) => id === leak.keyId) as ApiKey;
  // An owner who was only alerted may have rotated the key since.
  const replacement = keys.find(({ id, replacesId }) =>
    leak.replacementKeyId ? id === leak.replacementKeyId : replacesId === key.id,
  );
  return {
    id: leak.id,
    status: leak.resolvedAt ? "resolved" : "open",
    response: leak.response as LeakResponse,
    key_id: key.id,
    key_name: key.name,
    key_status: keyStatus(key),
    key_revoked_at: revokedAt(key)?.toISOString() ?? null,
    replacement_key_id: replacement?.id ?? null,
    replacement_key_status: replacement ? keyStatus(replacement) : null,
    ...toSightingView(leak.sightings[0] as LeakSighting),
    sighting_count: leak._count.sightings,
    created_at: leak.createdAt.toISOString(),
    resolved_at: leak.resolvedAt?.toISOString() ?? null,
  };
}
