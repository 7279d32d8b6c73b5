import { cookies, headers } from "next/headers";
import { findPerson, type Person } from "@/lib/features/accounts/sessions";
import { canonicalAddress } from "@/lib/base/network/address";
import { sessionCookie } from "./cookies";

/** The front server has replaced this header with the one address it believes. */
export function callerAddress(requestHeaders: Pick<Headers, "get">): string | null {
  return canonicalAddress(requestHeaders.get("x-forwarded-for") ?? "");
}

export async function sessionToken(): Promise<string | undefined> {
  return (await cookies()).get(sessionCookie().name)?.value;
}

/** Whoever holds the session cookie, even if they still owe a two-step code. The gates decide what they may do. */
export async function currentPerson(): Promise<Person | null> {
  return findPerson(await sessionToken(), callerAddress(await headers()));
}
