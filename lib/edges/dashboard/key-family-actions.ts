"use server";

import type { KeyView } from "@/lib/features/keys/key-view";
import type { RevokeKeyInput } from "@/lib/features/keys/revoke-key";
import {
  disableDescendants,
  getDescendants,
  revokeKeyAndDisableDescendants,
  type KeyFamily,
  type StoppedFamily,
} from "@/lib/features/workspaces/key-family";
import { containOnRevoking } from "@/lib/features/leaks/incidents/contain-on-revoking";
import type { ActionResult } from "./action-result";
import { runAction } from "./run-action";

export async function getDescendantsAction(
  workspaceId: string,
  keyId: string,
): Promise<ActionResult<KeyFamily>> {
  return runAction(workspaceId, (actor) => getDescendants(actor, keyId), { revalidate: false });
}

export async function disableDescendantsAction(
  workspaceId: string,
  keyId: string,
): Promise<ActionResult<StoppedFamily>> {
  return runAction(workspaceId, (actor) => disableDescendants(actor, keyId));
}

export async function revokeWithDescendantsAction(
  workspaceId: string,
  keyId: string,
  input: RevokeKeyInput,
): Promise<ActionResult<KeyView>> {
  return runAction(workspaceId, (actor) =>
    containOnRevoking(actor, keyId, () => revokeKeyAndDisableDescendants(actor, keyId, input)),
  );
}
