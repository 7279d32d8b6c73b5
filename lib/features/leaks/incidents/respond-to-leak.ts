import { systemActor } from "@/lib/base/access/actor";
import { leakSettings } from "@/lib/base/config/leaks";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { Leak, Prisma } from "@/lib/base/db/generated/client";
import { lockAuthority } from "@/lib/features/keys/acting-key";
import { revokedAt } from "@/lib/features/keys/key-status";
import { toKeyView, type KeyRow } from "@/lib/features/keys/key-view";
import { lockKeyByDigest } from "@/lib/features/keys/load-key";
import { recordKeyChange } from "@/lib/features/keys/record-key-change";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { newId } from "@/lib/base/secrets/random";
import { alertOfEarlierExposure, alertOwners, type Suspicion } from "./alert-owners";
import { loadLeak } from "./load-leak";
import type { LeakResponse } from "./leak-view";
import { revokeAndReplace } from "./revoke-and-replace";
import { addSighting, type Sighting } from "./sighting";

const DIGESTS_PER_QUERY = 5000;

/** Which of `digests` belong to live-mode keys of ours. The canary is published on purpose. */
export async function digestsOfOurKeys(digests: string[]): Promise<Set<string>> {
  const canary = leakSettings().LEAK_CANARY_TOKEN;
  const candidates = new Set(digests);
  if (canary) candidates.delete(sha256Hex(canary));
  const ours = new Set<string>();
  for (const rest = [...candidates]; rest.length > 0;) {
    const keys = await db().apiKey.findMany({
      where: { tokenDigest: { in: rest.splice(0, DIGESTS_PER_QUERY) }, mode: "live" },
      select: { tokenDigest: true },
    });
    for (const { tokenDigest } of keys) ours.add(tokenDigest as string);
  }
  return ours;
}

/** Whoever finds a key before us can use it and then retire it, so that it looks dealt with. */
async function readSuspicion(tx: Tx, { id, workspaceId }: KeyRow): Promise<Suspicion> {
  const byKey = { workspaceId, actorType: "key" };
  const exists = async (where: Prisma.AuditEntryWhereInput): Promise<boolean> =>
    (await tx.auditEntry.findFirst({ where: { ...byKey, ...where }, select: { id: true } })) !== null;
  return {
    madeChanges: await exists({ actorId: id }),
    retiredByKey: await exists({ targetId: id, action: { in: ["key.rotated", "key.revoked"] } }),
  };
}

async function openIncident(tx: Tx, key: KeyRow, sighting: Sighting): Promise<void> {
  const workspace = await tx.workspace.findUniqueOrThrow({ where: { id: key.workspaceId } });
  if (workspace.deletedAt) return;
  const actor = systemActor(workspace.id, "leak scanner");
  const response: LeakResponse = revokedAt(key)
    ? "already_revoked"
    : workspace.autoRevokeLeaks
      ? "revoked"
      : "alerted";
  const suspicion = await readSuspicion(tx, key);
  // A key that never changed anything, and that a person revoked, is put on record and wakes nobody.
  const settled = response === "already_revoked" && !suspicion.madeChanges && !suspicion.retiredByKey;
  const incident = await tx.leak.create({
    data: {
      id: newId("leak"),
      workspaceId: workspace.id,
      keyId: key.id,
      response,
      resolvedAt: settled ? new Date() : null,
    },
  });
  const { id } = incident;
  await addSighting(tx, incident, sighting);
  const contained =
    workspace.autoRevokeLeaks && !settled
      ? await revokeAndReplace(tx, actor, key, incident, sighting.source)
      : null;

  const leak = await loadLeak(tx, actor, id);
  const { source, source_url, diff_url, path, line, replacement_key_id } = leak;
  await recordKeyChange(tx, actor, toKeyView(key), {
    action: "key.leaked",
    after: { leak_id: id, response, source, source_url, diff_url, path, line, replacement_key_id },
  });
  if (!settled) await alertOwners(tx, key, leak, suspicion, contained);
}

/** A second source may show that the key was public for longer than was thought when it was contained. */
async function addToIncident(tx: Tx, key: KeyRow, incident: Leak, sighting: Sighting): Promise<void> {
  await addSighting(tx, incident, sighting);
  if (!incident.containedSince || incident.resolvedAt || !sighting.publishedAt) return;
  if (!(Date.parse(sighting.publishedAt) < incident.containedSince.getTime())) return;
  const where = { id: key.workspaceId, autoRevokeLeaks: true, deletedAt: null };
  if ((await tx.workspace.count({ where })) === 0) return;
  const actor = systemActor(key.workspaceId, "leak scanner");
  const contained = await revokeAndReplace(tx, actor, key, incident, sighting.source);
  await alertOfEarlierExposure(tx, key, await loadLeak(tx, actor, incident.id), contained);
}

/**
 * The whole response, in one transaction, for a digest that `digestsOfOurKeys` returned. The lock on the key makes
 * two discoveries at once take turns, and the second finds the incident there.
 */
export async function respondToLeak(digest: string, sighting: Sighting): Promise<void> {
  await transaction(async (tx) => {
    const found = await tx.apiKey.findUnique({
      where: { tokenDigest: digest },
      select: { workspaceId: true },
    });
    if (found) await lockAuthority(tx, found.workspaceId);
    const key = await lockKeyByDigest(tx, digest);
    if (!key) return;
    const known = await tx.leak.findUnique({ where: { keyId: key.id } });
    await (known ? addToIncident(tx, key, known, sighting) : openIncident(tx, key, sighting));
  });
}
