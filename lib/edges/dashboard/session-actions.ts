"use server";

import { cookies } from "next/headers";
import { redirect } from "next/navigation";
import { safeDestination, withDestination } from "@/lib/features/accounts/destination";
import { endSession } from "@/lib/features/accounts/sessions";
import { notFound } from "@/lib/base/errors/app-error";
import { modeField, type Mode } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import type { ActionResult } from "./action-result";
import { chooseWorkspace } from "./choose-workspace";
import { CHOICE_COOKIE_OPTIONS, MODE_COOKIE, sessionCookie } from "./cookies";
import { sessionToken } from "./current-person";
import { runPersonalAction, runPublicAction } from "./run-action";

export async function switchWorkspace(workspaceId: string, destination?: string): Promise<ActionResult> {
  return runPersonalAction(async (person) => {
    if (!person.workspaces.some(({ id }) => id === workspaceId)) throw notFound("workspace");
    await chooseWorkspace(workspaceId);
    redirect(safeDestination(destination));
  });
}

export async function switchMode(mode: Mode): Promise<ActionResult> {
  return runPersonalAction(async () => {
    (await cookies()).set(MODE_COOKIE, parseInput(modeField, mode), CHOICE_COOKIE_OPTIONS);
  });
}

/** `destination` is where the next sign-in leads. */
export async function signOut(destination?: string): Promise<ActionResult> {
  return runPublicAction(async () => {
    const token = await sessionToken();
    if (token) await endSession(token);
    const { name, options } = sessionCookie();
    const jar = await cookies();
    jar.delete({ name, ...options });
    jar.delete(MODE_COOKIE);
    await chooseWorkspace(null);
    redirect(withDestination("/sign-in", destination));
  });
}
