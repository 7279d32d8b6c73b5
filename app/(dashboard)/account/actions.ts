"use server";

import { signOutDevice, signOutOtherDevices } from "@/lib/features/accounts/devices";
import { updateProfile } from "@/lib/features/accounts/profile";
import { disableTwoStep, replaceRecoveryCodes } from "@/lib/features/accounts/two-step/manage-two-step";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runPersonalAction } from "@/lib/edges/dashboard/run-action";

export async function updateProfileAction(form: FormData): Promise<ActionResult> {
  return runPersonalAction((person) => updateProfile(person, { name: form.get("name") }));
}

export async function signOutDeviceAction(deviceId: string): Promise<ActionResult> {
  return runPersonalAction((person) => signOutDevice(person, deviceId));
}

export async function signOutOtherDevicesAction(): Promise<ActionResult> {
  return runPersonalAction(signOutOtherDevices);
}

export async function replaceRecoveryCodesAction(form: FormData): Promise<ActionResult<string[]>> {
  return runPersonalAction((person) => replaceRecoveryCodes(person, { code: form.get("code") }));
}

export async function disableTwoStepAction(form: FormData): Promise<ActionResult> {
  return runPersonalAction((person) => disableTwoStep(person, { code: form.get("code") }));
}
