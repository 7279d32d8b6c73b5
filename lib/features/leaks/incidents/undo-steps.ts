import { isDeepStrictEqual } from "node:util";
import type { Actor } from "@/lib/base/access/actor";
import type { Scope } from "@/lib/base/access/scopes";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import type { AuditEntryView } from "@/lib/features/audit/audit-view";
import { findSuccessor } from "@/lib/features/keys/create-replacement";
import { revokedAt } from "@/lib/features/keys/key-status";
import { toKeyView, type KeyView } from "@/lib/features/keys/key-view";
import { lockKey } from "@/lib/features/keys/load-key";
import { keySettings } from "@/lib/features/keys/record-key-change";
import { updateKeyRules } from "@/lib/features/workspaces/update-key-rules";
import { updateKey } from "@/lib/features/keys/update-key";
import { cancelRotation } from "@/lib/features/rotation/cancel-rotation";
import { changeRole } from "@/lib/features/workspaces/change-role";
import { revokeInvitation } from "@/lib/features/workspaces/invitations";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { getMember } from "@/lib/features/workspaces/list-members";
import { createProject, deleteProject, updateProject } from "@/lib/features/workspaces/projects";
import { removeMember } from "@/lib/features/workspaces/remove-member";
import { updateWorkspace } from "@/lib/features/workspaces/workspace-settings";

interface UndoStep {
  label: string;
  /** Runs inside `inOneTransaction`, through the operations that an owner would use by hand. */
  run(actor: Actor, entry: AuditEntryView): Promise<unknown>;
}

function changedSince(what: string): AppError {
  return new AppError(
    "conflict",
    `${what} has been changed again since. Undo the later change first, or edit it yourself.`,
  );
}

/** A revoked key passed its settings on to its replacement, tampered ones included, so they are restored there. */
async function keyInService(actor: Actor, id: string): Promise<KeyView> {
  const key = await lockKey(db(), actor, id);
  if (!revokedAt(key)) return toKeyView(key);
  const successor = await findSuccessor(db(), key);
  if (!successor)
    throw new AppError(
      "conflict",
      "This key is revoked and has no replacement, so there is nothing to undo.",
    );
  return toKeyView(await lockKey(db(), actor, successor));
}

async function restoreKey(actor: Actor, { target_id, before, after }: AuditEntryView): Promise<KeyView> {
  const key = await keyInService(actor, target_id);
  const current: Record<string, unknown> = keySettings(key);
  const { scopes, ...restored } = before ?? {};
  for (const [field, value] of Object.entries(restored)) {
    const untouched = [value, after?.[field]].some((known) => isDeepStrictEqual(current[field], known));
    if (!untouched) throw changedSince("This key");
  }
  if (!scopes) return updateKey(actor, key.id, restored);
  // Only the scopes that this change added or removed go back, whatever has happened to the others.
  const [had, got] = [scopes, after?.scopes] as [Scope[], Scope[]];
  const kept = key.scopes.filter((scope) => had.includes(scope) || !got.includes(scope));
  return updateKey(actor, key.id, {
    ...restored,
    scopes: [...kept, ...had.filter((scope) => !got.includes(scope))],
  });
}

async function keepOldKey(actor: Actor, { target_id, after }: AuditEntryView): Promise<void> {
  const key = await lockKey(db(), actor, target_id);
  if (toKeyView(key).replaced_by !== after?.replaced_by) throw changedSince("This key's rotation");
  await cancelRotation(actor, key.id);
}

async function restoreRole(actor: Actor, { target_id, before, after }: AuditEntryView): Promise<unknown> {
  const { role } = await getMember(actor, target_id);
  if (role !== after?.role && role !== before?.role) throw changedSince("This member's role");
  return changeRole(actor, target_id, { role: before?.role });
}

const RESTORE_KEY: UndoStep = { label: "Undo", run: restoreKey };
const WITHDRAW: UndoStep = {
  label: "Withdraw",
  run: (actor, entry) => revokeInvitation(actor, entry.target_id),
};
const INVITE_AGAIN: UndoStep = {
  label: "Invite again",
  run: (actor, entry) => inviteMembers(actor, { emails: [entry.target_name], role: entry.before?.role }),
};

/** By audit action. A revocation has no entry here, since it is final. */
export const UNDO_STEPS: Record<string, UndoStep> = {
  "key.updated": RESTORE_KEY,
  "key.disabled": RESTORE_KEY,
  "key.enabled": RESTORE_KEY,
  "key.rotated": { label: "Cancel rotation", run: keepOldKey },
  "invitation.created": WITHDRAW,
  "invitation.renewed": WITHDRAW,
  "invitation.revoked": INVITE_AGAIN,
  "member.joined": {
    label: "Remove member",
    run: (actor, entry) => removeMember(actor, entry.target_id, { disable_keys: true }),
  },
  "member.removed": INVITE_AGAIN,
  "member.role_changed": { label: "Undo", run: restoreRole },
  "workspace.updated": { label: "Undo", run: (actor, entry) => updateWorkspace(actor, entry.before) },
  "key_rules.updated": { label: "Undo", run: (actor, entry) => updateKeyRules(actor, entry.before ?? {}) },
  "project.created": {
    label: "Delete project",
    run: (actor, entry) => deleteProject(actor, entry.target_id),
  },
  "project.updated": {
    label: "Undo",
    run: (actor, entry) => updateProject(actor, entry.target_id, entry.before),
  },
  "project.deleted": { label: "Create again", run: (actor, entry) => createProject(actor, entry.before) },
};
