import { z } from "zod";
import type { Actor, UserActor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, inOneTransaction } from "@/lib/base/db/client";
import { lineOfText } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { HOUR_MS } from "@/lib/base/time/durations";
import { notify } from "@/lib/features/notifications/notify";
import { readImposedLimits } from "./binding-limits";
import { toKeyView, type KeyView } from "./key-view";
import { loadKey } from "./load-key";
import { recordKeyChange } from "./record-key-change";
import { updateKey } from "./update-key";

const REQUESTED = "key.revocation_requested";

const requestSchema = z.strictObject({ reason: lineOfText(200).optional() });
export type RequestRevocationInput = z.input<typeof requestSchema>;

/** For a member who may edit a key but not revoke it: stops the key now, and asks the owners to end it for good. */
export async function requestRevocation(
  actor: UserActor,
  id: string,
  input: RequestRevocationInput = {},
): Promise<KeyView> {
  authorize(actor, "keys.update_own");
  const { reason } = parseInput(requestSchema, input);
  return inOneTransaction(async (tx) => {
    const key = await updateKey(actor, id, { disabled: true });
    await recordKeyChange(tx, actor, key, { action: REQUESTED, after: { reason: reason ?? null } });
    await notify(tx, {
      workspaceId: actor.workspaceId,
      type: REQUESTED,
      severity: "warning",
      mode: key.mode,
      title: `${actor.email} asks you to revoke the key “${key.name}”`,
      body: "They have disabled the key, so its requests are refused. Only an owner can revoke it permanently.",
      facts: [
        { label: "Key", value: `${key.name} (${key.id})` },
        ...(reason ? [{ label: "Reason", value: reason }] : []),
      ],
      path: `/keys/${key.id}?do=revoke`,
      action: "Revoke the key",
      data: { key, requested_by: actor.email, reason: reason ?? null },
      // Asking again and again mails the owners once an hour.
      dedupeKey: `${REQUESTED}:${key.id}:${Math.floor(Date.now() / HOUR_MS)}`,
    });
    return key;
  });
}

export interface DisabledState {
  /** Someone other than its creator disabled it, so its creator cannot enable it unless they are an owner. */
  imposed: boolean;
  /** The leak whose containment disabled it. */
  leakId: string | null;
  revocationRequest: { by: string; reason: string | null } | null;
}

/** Why a key is disabled, or null if it is not. Enabling a key withdraws a request to revoke it. */
export async function readDisabledState(actor: Actor, id: string): Promise<DisabledState | null> {
  authorize(actor, "keys.read");
  const { workspaceId } = actor;
  const key = await loadKey(db(), actor, id);
  if (!key.disabledAt) return null;
  const entries = await db().auditEntry.findMany({
    where: {
      workspaceId,
      targetId: key.id,
      action: { in: [REQUESTED, "key.disabled"] },
      createdAt: { gte: key.disabledAt },
    },
    orderBy: { sequence: "desc" },
  });
  const details = entries.map((entry) => ({
    ...entry,
    after: entry.after as { reason?: string; leak_id?: string },
  }));
  const request = details.find(({ action }) => action === REQUESTED);
  return {
    imposed: (await readImposedLimits(db(), workspaceId, toKeyView(key))).disabled === true,
    leakId: details.find(({ after }) => after.leak_id)?.after.leak_id ?? null,
    revocationRequest: request ? { by: request.actorName, reason: request.after.reason ?? null } : null,
  };
}
