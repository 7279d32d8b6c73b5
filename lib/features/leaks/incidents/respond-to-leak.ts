import { systemActor } from "@/lib/base/access/actor";
import { leakSettings } from "@/lib/base/config/leaks";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import { revokedAt } from "@/lib/features/keys/key-status";
import { toKeyView, type KeyRow } from "@/lib/features/keys/key-view";
import { lockKeyByDigest } from "@/lib/features/keys/load-key";
import { recordKeyChange } from "@/lib/features/keys/record-key-change";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { newId } from "@/lib/base/secrets/random";
import { alertOwners } from "./alert-owners";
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

/** Whoever finds an admin key before us can make a key of their own and retire this one, so that it looks dealt with. */
async function mayBeTakenOver(tx: Tx, { id, workspaceId, scopes }: KeyRow): Promise<boolean> {
  if (!scopes.includes("admin")) return false;
  const action = { in: ["key.rotated", "key.revoked"] };
  return (await tx.auditEntry.count({ where: { workspaceId, targetId: id, actorType: "key", action } })) > 0;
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
  const suspect = await mayBeTakenOver(tx, key);
  // A key that its owners have revoked needs nothing of anyone, so it is on record and wakes nobody.
  const settled = response === "already_revoked" && !suspect;
  const { id } = await tx.leak.create({
    data: {
      id: newId("leak"),
      workspaceId: workspace.id,
      keyId: key.id,
      response,
      replacementKeyId:
        response === "revoked" ? await revokeAndReplace(tx, actor, key, sighting.source) : null,
      resolvedAt: settled ? new Date() : null,
    },
  });
  await addSighting(tx, { id, keyId: key.id }, sighting);

  const leak = await loadLeak(tx, actor, id);
  const { source, source_url, diff_url, path, line, replacement_key_id } = leak;
  await recordKeyChange(tx, actor, toKeyView(key), {
    action: "key.leaked",
    after: { leak_id: id, response, source, source_url, diff_url, path, line, replacement_key_id },
  });
  if (!settled) await alertOwners(tx, key, leak, suspect);
}

/**
 * The whole response, in one transaction, for a digest that `digestsOfOurKeys` returned. The lock on the key makes
 * two discoveries at once take turns, and the second finds the incident there.
 */
export async function respondToLeak(digest: string, sighting: Sighting): Promise<void> {
  await transaction(async (tx) => {
    const key = await lockKeyByDigest(tx, digest);
    if (!key) return;
    const known = await tx.leak.findUnique({ where: { keyId: key.id } });
    await (known ? addSighting(tx, known, sighting) : openIncident(tx, key, sighting));
  });
}
