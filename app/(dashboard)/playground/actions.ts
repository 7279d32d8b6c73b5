"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import { createPlaygroundKey } from "@/lib/features/keys/create-playground-key";
import type { KeyWithSecret } from "@/lib/features/keys/key-view";

export async function createPlaygroundKeyAction(workspaceId: string): Promise<ActionResult<KeyWithSecret>> {
  return runAction(workspaceId, (actor) => createPlaygroundKey(actor));
}
