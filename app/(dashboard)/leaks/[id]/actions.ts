"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import {
  disableFamilyOfLeak,
  enableKeysFromNewAddresses,
  undoLeakChange,
} from "@/lib/features/leaks/incidents/clean-up-leak";
import type { StoppedFamily } from "@/lib/features/workspaces/key-family";

export async function disableFamilyOfLeakAction(
  workspaceId: string,
  leakId: string,
): Promise<ActionResult<StoppedFamily>> {
  return runAction(workspaceId, (actor) => disableFamilyOfLeak(actor, leakId));
}

export async function enableKeysFromNewAddressesAction(
  workspaceId: string,
  leakId: string,
): Promise<ActionResult<{ enabled_keys: number }>> {
  return runAction(workspaceId, (actor) => enableKeysFromNewAddresses(actor, leakId));
}

export async function undoLeakChangeAction(
  workspaceId: string,
  leakId: string,
  entryId: string,
): Promise<ActionResult<void>> {
  return runAction(workspaceId, (actor) => undoLeakChange(actor, leakId, entryId));
}
