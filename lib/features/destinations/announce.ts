import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { ApiKey, KeyDestination } from "@/lib/base/db/generated/client";
import { recordAudit, type AuditChange } from "@/lib/features/audit/record-audit";
import type { Notice } from "@/lib/features/notifications/notice";
import { notify } from "@/lib/features/notifications/notify";
import { nameOf } from "./kinds";
import { inLine, type Line } from "./load-destinations";

/** The key whose page a notice about the line should open: the newest, and if possible one that is not revoked. */
function keyToOpen(tx: Tx, line: Line): Promise<ApiKey> {
  return tx.apiKey.findFirstOrThrow({
    where: inLine(line),
    orderBy: [{ revokedAt: { sort: "desc", nulls: "first" } }, { createdAt: "desc" }],
  });
}

type Words = Pick<Notice, "type" | "severity" | "title" | "body" | "facts" | "dedupeKey">;

export async function tellOwners(
  tx: Tx,
  destination: KeyDestination,
  write: (key: ApiKey) => Words,
): Promise<void> {
  const key = await keyToOpen(tx, destination);
  const { facts = [], ...words } = write(key);
  const { id, kind, place } = destination;
  await notify(tx, {
    ...words,
    workspaceId: key.workspaceId,
    mode: key.mode,
    facts: [
      { label: "Key", value: `${key.name} (${key.id})` },
      { label: "Destination", value: nameOf(destination) },
      ...facts,
    ],
    path: `/keys/${key.id}#destinations`,
    action: "Review destinations",
    data: { key_id: key.id, destination: { id, kind, place } },
  });
}

const HAPPENED = {
  added: "added to",
  updated: "changed for",
  removed: "removed from",
  resumed: "resumed for",
};

/** A destination receives secrets, so every owner hears of every change to one. */
export async function announceChange(
  tx: Tx,
  actor: Actor,
  destination: KeyDestination,
  change: keyof typeof HAPPENED,
  states: Pick<AuditChange, "before" | "after">,
): Promise<void> {
  const { id, name, mode } = await keyToOpen(tx, destination);
  await recordAudit(tx, actor, {
    action: `key.destination_${change}`,
    targetId: id,
    targetName: name,
    mode,
    ...states,
  });
  const effect =
    change === "removed"
      ? "New secrets for this key will no longer be written there."
      : "When the key is rotated or leaks, its new secret will be written there. If you do not recognise this destination, remove it.";
  await tellOwners(tx, destination, () => ({
    type: "destination.changed",
    severity: "warning",
    title: `A destination was ${HAPPENED[change]} the key “${name}”`,
    body: effect,
    facts: actor.kind === "user" ? [{ label: "By", value: actor.email }] : [],
  }));
}
