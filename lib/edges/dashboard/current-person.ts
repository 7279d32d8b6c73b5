import { cookies, headers } from "next/headers";
import { findPerson, type Person } from "@/lib/features/accounts/sessions";
import { canonicalAddress } from "@/lib/base/network/address";
import { sessionCookie } from "./cookies";

/**
 * The caller's address. The front server has overwritten X-Forwarded-For with the one address it trusts, so it cannot
 * be forged.
 */
export function callerAddress(requestHeaders: Pick<Headers, "get">): string | null {
  return canonicalAddress(requestHeaders.get("x-forwarded-for") ?? "");
}

export async function sessionToken(): Promise<string | undefined> {
  return (await cookies()).get(sessionCookie().name)?.value;
}

/**
 * The person who has the session cookie, even if they have not entered their two-step code yet. `requirePerson` and
 * `requireMember` check that.
 */
export async function currentPerson(): Promise<Person | null> {
  return findPerson(await sessionToken(), callerAddress(await headers()));
}
