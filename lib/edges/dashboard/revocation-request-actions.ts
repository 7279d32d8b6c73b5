"use server";

import type { KeyView } from "@/lib/features/keys/key-view";
import { requestRevocation, type RequestRevocationInput } from "@/lib/features/keys/request-revocation";
import type { ActionResult } from "./action-result";
import { runAction } from "./run-action";

export async function requestRevocationAction(
  workspaceId: string,
  keyId: string,
  input: RequestRevocationInput,
): Promise<ActionResult<KeyView>> {
  return runAction(workspaceId, (actor) => requestRevocation(actor, keyId, input));
}
