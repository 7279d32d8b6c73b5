"use server";

import { changeKeys, type ChangeKeysInput } from "@/lib/features/bulk-keys/change-keys";
import { createKey, type CreateKeyInput } from "@/lib/features/keys/create-key";
import type { KeyView, KeyWithSecret } from "@/lib/features/keys/key-view";
import { listKeys } from "@/lib/features/keys/read-keys";
import { revokeKey, type RevokeKeyInput } from "@/lib/features/keys/revoke-key";
import type { RotateKeyInput } from "@/lib/features/keys/rotate-key";
import { updateKey, type UpdateKeyInput } from "@/lib/features/keys/update-key";
import type { Page } from "@/lib/base/input/paging";
import { claimAndDeliver, rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import { countRequestsInLastHour } from "@/lib/features/usage/key-traffic";
import { containOnRevoking } from "@/lib/features/leaks/incidents/contain-on-revoking";
import type { ActionResult } from "./action-result";
import { runAction } from "./run-action";

const MAX_SUGGESTIONS = 6;

export async function createKeyAction(
  workspaceId: string,
  input: CreateKeyInput,
): Promise<ActionResult<KeyWithSecret>> {
  return runAction(workspaceId, (actor) => createKey(actor, input));
}

export async function updateKeyAction(
  workspaceId: string,
  keyId: string,
  input: UpdateKeyInput,
): Promise<ActionResult<KeyView>> {
  return runAction(workspaceId, (actor) => updateKey(actor, keyId, input));
}

export async function rotateKeyAction(
  workspaceId: string,
  keyId: string,
  input: RotateKeyInput,
): Promise<ActionResult<KeyWithSecret>> {
  return runAction(workspaceId, (actor) => rotateAndDeliver(actor, keyId, input));
}

export async function claimKeyAction(
  workspaceId: string,
  keyId: string,
): Promise<ActionResult<KeyWithSecret>> {
  return runAction(workspaceId, (actor) => claimAndDeliver(actor, keyId));
}

export async function revokeKeyAction(
  workspaceId: string,
  keyId: string,
  input: RevokeKeyInput,
): Promise<ActionResult<KeyView>> {
  return runAction(workspaceId, (actor) =>
    containOnRevoking(actor, keyId, () => revokeKey(actor, keyId, input)),
  );
}

export async function changeKeysAction(
  workspaceId: string,
  input: ChangeKeysInput,
): Promise<ActionResult<number>> {
  return runAction(workspaceId, async (actor) => (await changeKeys(actor, input)).changed);
}

export async function countRecentRequestsAction(
  workspaceId: string,
  keyId: string,
): Promise<ActionResult<number>> {
  return runAction(workspaceId, (actor) => countRequestsInLastHour(actor, keyId), { revalidate: false });
}

export async function searchKeysAction(workspaceId: string, q: string): Promise<ActionResult<Page<KeyView>>> {
  return runAction(workspaceId, (actor) => listKeys(actor, { q, limit: MAX_SUGGESTIONS }), {
    revalidate: false,
  });
}
