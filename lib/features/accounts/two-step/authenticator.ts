import { Secret, TOTP } from "otpauth";
import { db } from "@/lib/base/db/client";
import type { TwoStep } from "@/lib/base/db/generated/client";
import { reseal, seal, unseal } from "@/lib/base/secrets/seal";

const PERIOD_SECONDS = 30;

function purposeFor(userId: string): string {
  return `two-step secret of ${userId}`;
}

export function newAuthenticator(user: { id: string }): { secret: string; sealedSecret: string } {
  const secret = new Secret().base32;
  return { secret, sealedSecret: seal(secret, purposeFor(user.id)) };
}

/** The secret as an authenticator app takes it: typed, or as the `otpauth:` address in a QR code. */
export function revealSecret(
  { userId, sealedSecret }: TwoStep,
  email: string,
): { secret: string; uri: string } {
  const secret = unseal(sealedSecret, purposeFor(userId));
  return {
    secret,
    uri: new TOTP({ issuer: "Hypedata", label: email, period: PERIOD_SECONDS, secret }).toString(),
  };
}

/** The period that `code` belongs to, allowing a clock one period fast or slow; null for a wrong code. */
export function periodOfCode({ userId, sealedSecret }: TwoStep, code: string): number | null {
  const secret = Secret.fromBase32(unseal(sealedSecret, purposeFor(userId)));
  const totp = new TOTP({ secret, period: PERIOD_SECONDS });
  const timestamp = Date.now();
  const drift = totp.validate({ token: code, timestamp, window: 1 });
  return drift === null ? null : totp.counter({ timestamp }) + drift;
}

/** Encrypts every authenticator's secret under the present AUTH_SECRET. */
export async function resealAuthenticators(): Promise<number> {
  const stored = await db().twoStep.findMany({ select: { userId: true, sealedSecret: true } });
  for (const where of stored) {
    await db().twoStep.updateMany({
      where,
      data: { sealedSecret: reseal(where.sealedSecret, purposeFor(where.userId)) },
    });
  }
  return stored.length;
}
