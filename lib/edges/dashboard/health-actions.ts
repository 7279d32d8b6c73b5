"use server";

import { applyRemedy, type RemedyInput } from "@/lib/features/key-health/apply-remedy";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { AlertView } from "@/lib/features/monitors/alert-view";
import { dismissAlert } from "@/lib/features/monitors/alerts";
import type { ActionResult } from "./action-result";
import { runAction } from "./run-action";

export async function applyRemedyAction(
  workspaceId: string,
  keyId: string,
  input: RemedyInput,
): Promise<ActionResult<KeyView>> {
  return runAction(workspaceId, (actor) => applyRemedy(actor, keyId, input));
}

export async function dismissAlertAction(
  workspaceId: string,
  alertId: string,
): Promise<ActionResult<AlertView>> {
  return runAction(workspaceId, (actor) => dismissAlert(actor, alertId));
}
