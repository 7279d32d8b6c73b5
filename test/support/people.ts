import { TOTP } from "otpauth";
import { findPerson, startSession } from "@/lib/features/accounts/sessions";
import { beginTwoStep, confirmTwoStep } from "@/lib/features/accounts/two-step/manage-two-step";
import { db } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { uniqueEmail } from "./fixtures";

const IP = "203.0.113.1";

/** Signs an actor's user in on a new device. `person()` reads them as their next request would. */
export async function signInDevice({ userId }, userAgent = null) {
  const { token } = await startSession(userId, { ip: IP, userAgent });
  return { token, person: () => findPerson(token, IP) };
}

/** Someone with an account and no workspace. */
export async function makeStranger(email = uniqueEmail("stranger")) {
  const { id: userId } = await db().user.create({ data: { id: newId("usr"), email } });
  return { userId, email, ...(await signInDevice({ userId })) };
}

export async function memberIdOf({ workspaceId, userId }) {
  return (await db().membership.findFirstOrThrow({ where: { workspaceId, userId } })).id;
}

/** What an authenticator app shows, `periods` half-minutes from now. */
export function appCode(secret, periods = 0) {
  return new TOTP({ secret }).generate({ timestamp: Date.now() + periods * 30_000 });
}

/** Uses up the current code, so the next one that works is `appCode(secret, 1)`. */
export async function turnOnTwoStep(device) {
  const { secret } = await beginTwoStep(await device.person());
  const usedCode = appCode(secret);
  return { secret, usedCode, recoveryCodes: await confirmTwoStep(await device.person(), { code: usedCode }) };
}

/** The subjects of the mail that has been queued for an address, oldest first. */
export async function mailQueuedFor(recipient) {
  const deliveries = await db().delivery.findMany({ where: { recipient }, orderBy: { createdAt: "asc" } });
  return deliveries.map(({ title }) => title);
}
