import { cookies, headers } from "next/headers";
import { redirect } from "next/navigation";
import { cache } from "react";
import { safeDestination, withDestination } from "@/lib/features/accounts/destination";
import {
  enterAccount,
  enterWorkspace,
  type Barrier,
  type Entry,
} from "@/lib/features/accounts/enter-workspace";
import type { Person } from "@/lib/features/accounts/sessions";
import { modeField, type Mode } from "@/lib/base/input/fields";
import { timeZone } from "@/lib/base/input/instant";
import { MODE_COOKIE, PATH_HEADER, TIME_ZONE_COOKIE, WORKSPACE_COOKIE } from "./cookies";
import { currentPerson } from "./current-person";

export interface Member extends Entry {
  mode: Mode;
  /** The browser's IANA zone; UTC until it has told us. */
  timeZone: string;
}

const WAY_PAST: Record<Barrier, string> = {
  signed_out: "/sign-in",
  two_step_due: "/two-step",
  not_a_member: "/workspaces",
  two_step_required: "/two-step/set-up",
};

const personOfRequest = cache(currentPerson);

/** The sign-in link may be opened in another browser, so the destination names what the cookies chose. */
async function destinationThroughSignIn(path: string): Promise<string> {
  const jar = await cookies();
  const url = new URL(path, "http://localhost");
  for (const [parameter, cookie] of Object.entries({ workspace: WORKSPACE_COOKIE, mode: MODE_COOKIE })) {
    const chosen = jar.get(cookie)?.value;
    if (chosen && !url.searchParams.has(parameter)) url.searchParams.set(parameter, chosen);
  }
  return url.pathname + url.search;
}

async function turnAway(barrier: Barrier): Promise<never> {
  if (barrier === "not_a_member") redirect(WAY_PAST[barrier]);
  const path = safeDestination((await headers()).get(PATH_HEADER));
  const destination = barrier === "signed_out" ? await destinationThroughSignIn(path) : path;
  redirect(withDestination(WAY_PAST[barrier], destination));
}

/** The access check for a page that belongs to the person, not to a workspace. */
export async function requirePerson(): Promise<Person> {
  const person = enterAccount(await personOfRequest());
  return typeof person === "string" ? turnAway(person) : person;
}

/** `wanted` overrides the cookies' choice of workspace and mode. */
export async function requireMemberOf(wanted: { workspace?: string; mode?: string }): Promise<Member> {
  const [person, jar] = await Promise.all([personOfRequest(), cookies()]);
  const workspaceId = wanted.workspace || jar.get(WORKSPACE_COOKIE)?.value || person?.workspaces[0]?.id;
  const entry = enterWorkspace(person, workspaceId);
  if (typeof entry === "string") return turnAway(entry);
  return {
    ...entry,
    mode: modeField.safeParse(wanted.mode ?? jar.get(MODE_COOKIE)?.value).data ?? "live",
    timeZone: timeZone.safeParse(jar.get(TIME_ZONE_COOKIE)?.value).data ?? "UTC",
  };
}

/**
 * The access check for a page. Every page must call it, because a layout does not run again when the browser moves
 * between its pages.
 */
export const requireMember = cache((): Promise<Member> => requireMemberOf({}));
