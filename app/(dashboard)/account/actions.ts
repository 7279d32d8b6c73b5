"use server";

import { redirect } from "next/navigation";
import { deleteAccount } from "@/lib/features/accounts/delete-account";
import { signOutDevice, signOutOtherDevices } from "@/lib/features/accounts/devices";
import { skipNaming } from "@/lib/features/accounts/first-workspace";
import { updateProfile } from "@/lib/features/accounts/profile";
import { allowProviderAgain, unlinkProvider } from "@/lib/features/accounts/provider-links";
import { cancelUnusedLinks } from "@/lib/features/accounts/unused-links";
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

export async function unlinkProviderAction(provider: string, accountId: string): Promise<ActionResult> {
  return runPersonalAction((person) => unlinkProvider(person, { provider, account_id: accountId }));
}

export async function allowProviderAction(provider: string, accountId: string): Promise<ActionResult> {
  return runPersonalAction((person) => allowProviderAgain(person, { provider, account_id: accountId }));
}

export async function cancelLinksAction(): Promise<ActionResult> {
  return runPersonalAction(cancelUnusedLinks);
}

export async function skipNamingAction(): Promise<ActionResult> {
  return runPersonalAction(skipNaming);
}

export async function deleteAccountAction(form: FormData): Promise<ActionResult> {
  return runPersonalAction(async (person) => {
    await deleteAccount(person, {
      confirm_email: form.get("confirm_email"),
      code: form.get("code") ?? undefined,
    });
    redirect("/sign-in?deleted=1");
  });
}
