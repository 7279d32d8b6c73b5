import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Invitation, Leak } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { recordAudits } from "@/lib/features/audit/record-audit";
import { setKeysDisabled } from "@/lib/features/keys/disable-keys";
import { revokedAt } from "@/lib/features/keys/key-status";
import { withdrawInvitation } from "@/lib/features/workspaces/invitations";
import { INVITATION_DAYS } from "@/lib/features/workspaces/invite-members";
import { exposedSince, type Exposure } from "./exposure";
import { traceExposure, type Trace, type TracedKey } from "./trace-exposure";

export interface ContainmentPlan extends Trace {
  exposure: Exposure;
  /** The ids of the keys and invitations that this leak's containment has stopped already. */
  stopped: Set<string>;
  toDisable: TracedKey[];
  /** Older keys that were given `admin`. Taking it back is enough, and spares whatever they were made for. */
  toDemote: TracedKey[];
  toWithdraw: Invitation[];
}

export interface Contained {
  disabledKeys: number;
  demotedKeys: number;
  withdrawnInvitations: number;
  /** Keys from the exposure that a thief may hold, so none of them can serve as the leaked key's replacement. */
  distrusted: string[];
}

/** What containing the leak would stop now. It changes nothing. What an owner has since put back is left alone. */
export async function planContainment(tx: Tx, leak: Leak): Promise<ContainmentPlan> {
  const { id, workspaceId, keyId, containedSince } = leak;
  const published = exposedSince(
    await tx.leakSighting.findMany({ where: { leakId: id }, orderBy: { position: "asc" } }),
  ).since;
  const since = containedSince && containedSince < published ? containedSince : published;
  const exposure = { workspaceId, keyId, since };
  const nothing = { exposure, stopped: new Set<string>(), toDisable: [], toDemote: [], toWithdraw: [] };
  // Nobody can have used a key that was revoked before it was published.
  const ended = revokedAt(await tx.apiKey.findFirstOrThrow({ where: { id: keyId, workspaceId } }));
  if (ended && ended < since) return { ...nothing, suspects: [], keys: [] };

  const trace = await traceExposure(tx, exposure, leak.containedAt ?? leak.resolvedAt);
  const steps = await tx.auditEntry.findMany({
    where: {
      workspaceId,
      createdAt: { gte: since },
      action: { in: ["key.disabled", "key.updated", "invitation.revoked"] },
      after: { path: ["leak_id"], equals: id },
    },
    select: { targetId: true },
  });
  const stopped = new Set(steps.map(({ targetId }) => targetId));
  const toStop = trace.keys.filter((key) => key.reason && !stopped.has(key.id));
  const hasOtherUse = (key: TracedKey): boolean => key.how === "given_admin" && key.scopes.length > 1;

  const suspects = new Set(trace.suspects);
  const sentBy = (leak.containedAt ?? leak.resolvedAt)?.getTime() ?? Infinity;
  const open = await tx.invitation.findMany({ where: { workspaceId, expiresAt: { gt: new Date() } } });
  return {
    ...trace,
    exposure,
    stopped,
    toDisable: toStop.filter((key) => key.state === "enabled" && !hasOtherUse(key)),
    toDemote: toStop.filter((key) => key.state !== "revoked" && hasOtherUse(key)),
    toWithdraw: open.filter(({ invitedBy, expiresAt }) => {
      // Sending an invitation again moves only its expiry.
      const sentAt = expiresAt.getTime() - INVITATION_DAYS * DAY_MS;
      return suspects.has(invitedBy) && sentAt >= since.getTime() && sentAt <= sentBy;
    }),
  };
}

async function takeAdminBack(tx: Tx, actor: Actor, ids: string[], leakId: string): Promise<number> {
  const keys = await tx.$queryRaw<{ id: string; name: string; mode: "live" | "test"; scopes: string[] }[]>`
    UPDATE api_keys SET scopes = array_remove(scopes, 'admin')
    WHERE workspace_id = ${actor.workspaceId} AND id = ANY (${ids}) AND 'admin' = ANY (scopes)
    RETURNING id, name, mode::text, scopes`;
  await recordAudits(
    tx,
    actor,
    keys.map(({ id, name, mode, scopes }) => ({
      action: "key.updated",
      targetId: id,
      targetName: name,
      mode,
      before: { scopes: [...scopes, "admin"] },
      after: { scopes, leak_id: leakId },
    })),
  );
  return keys.length;
}

/** Closes the ways back in that the leaked key may have opened. The caller holds `lockAuthority`. */
export async function containLeak(tx: Tx, actor: Actor, leak: Leak): Promise<Contained> {
  const plan = await planContainment(tx, leak);
  const why = { leak_id: leak.id };
  const idsOf = (keys: TracedKey[]): string[] => keys.map(({ id }) => id);
  const disabled = await setKeysDisabled(tx, actor, idsOf(plan.toDisable), true, why);
  const demotedKeys = await takeAdminBack(tx, actor, idsOf(plan.toDemote), leak.id);
  for (const invitation of plan.toWithdraw)
    await withdrawInvitation(tx, actor, invitation, "invitation.revoked", why);
  await tx.leak.update({
    where: { id: leak.id },
    data: { containedAt: leak.containedAt ?? new Date(), containedSince: plan.exposure.since },
  });
  return {
    disabledKeys: disabled.length,
    demotedKeys,
    withdrawnInvitations: plan.toWithdraw.length,
    distrusted: idsOf(plan.keys.filter((key) => key.how === "made" && key.reason)),
  };
}
