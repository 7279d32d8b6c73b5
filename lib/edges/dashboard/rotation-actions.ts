"use server";

import { checkDestination } from "@/lib/features/destinations/check-destinations";
import { removeDestination, resumeDestination } from "@/lib/features/destinations/manage-destination";
import type { DestinationForm } from "@/lib/features/destinations/read-destination-form";
import {
  addDestination,
  updateDestination,
  type SavedDestination,
} from "@/lib/features/destinations/save-destination";
import type { KeyView } from "@/lib/features/keys/key-view";
import { cancelRotation, type CancelRotationInput } from "@/lib/features/rotation/cancel-rotation";
import { deliverNewKey } from "@/lib/features/rotation/rotate-and-deliver";
import { setSchedule } from "@/lib/features/rotation/schedule";
import type { ActionResult } from "./action-result";
import { runAction } from "./run-action";

export async function addDestinationAction(
  workspaceId: string,
  keyId: string,
  form: DestinationForm,
): Promise<ActionResult<SavedDestination>> {
  return runAction(workspaceId, (actor) => addDestination(actor, keyId, form));
}

export async function updateDestinationAction(
  workspaceId: string,
  id: string,
  form: DestinationForm,
): Promise<ActionResult<SavedDestination>> {
  return runAction(workspaceId, (actor) => updateDestination(actor, id, form));
}

export async function checkDestinationAction(workspaceId: string, id: string): Promise<ActionResult<void>> {
  return runAction(workspaceId, (actor) => checkDestination(actor, id));
}

export async function resumeDestinationAction(workspaceId: string, id: string): Promise<ActionResult<void>> {
  return runAction(workspaceId, (actor) => resumeDestination(actor, id));
}

export async function removeDestinationAction(workspaceId: string, id: string): Promise<ActionResult<void>> {
  return runAction(workspaceId, (actor) => removeDestination(actor, id));
}

export async function setScheduleAction(
  workspaceId: string,
  keyId: string,
  schedule: string,
): Promise<ActionResult<void>> {
  return runAction(workspaceId, (actor) => setSchedule(actor, keyId, { schedule }));
}

export async function deliverNewKeyAction(workspaceId: string, keyId: string): Promise<ActionResult<string>> {
  return runAction(workspaceId, (actor) => deliverNewKey(actor, keyId));
}

export async function cancelRotationAction(
  workspaceId: string,
  keyId: string,
  input: CancelRotationInput,
): Promise<ActionResult<KeyView>> {
  return runAction(workspaceId, (actor) => cancelRotation(actor, keyId, input));
}
