import { inOneTransaction, type Tx } from "@/lib/base/db/client";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { recordAccountEvent } from "./history";
import { reportAccountEvent } from "./report-event";
import { endSession, MAX_DEVICES, startSession, type Device } from "./sessions";
import { methodName } from "./sign-in-methods";

/** How long a browser is recognized after its last sign-in. */
export const DEVICE_DAYS = 365;

/** One browser's attempt to sign in. */
export interface SignInAttempt extends Device {
  /** `email`, or a provider's id. */
  method: string;
  /** From a cookie that outlives sessions, by which the browser is recognized next time. */
  deviceToken: string;
  /** The session that the browser had, which this sign-in replaces. */
  earlierToken?: string;
}

/** Remembers the browser, and says whether this person had signed in from it before. */
async function recognizeDevice(
  tx: Tx,
  userId: string,
  { deviceToken, earlierToken }: SignInAttempt,
): Promise<boolean> {
  const device = { userId, tokenDigest: sha256Hex(deviceToken) };
  const lastSignInAt = new Date();
  const { count: known } = await tx.knownDevice.updateMany({ where: device, data: { lastSignInAt } });
  if (known > 0) return true;
  await tx.knownDevice.createMany({ data: { ...device, lastSignInAt }, skipDuplicates: true });
  await tx.$executeRaw`
    DELETE FROM known_devices WHERE user_id = ${userId} AND token_digest IN (
      SELECT token_digest FROM known_devices WHERE user_id = ${userId} ORDER BY last_sign_in_at DESC OFFSET ${MAX_DEVICES})`;
  return (await tx.session.count({ where: { userId, tokenDigest: sha256Hex(earlierToken ?? "") } })) > 0;
}

/**
 * Starts the session of someone who has proved their address, and records it. A new device is mailed to them,
 * unless this is the first time that anyone signs in to the account.
 */
export function completeSignIn(
  userId: string,
  attempt: SignInAttempt,
  isFirst: boolean,
): Promise<{ token: string; expiresAt: Date }> {
  return inOneTransaction(async (tx) => {
    const user = await tx.user.update({
      where: { id: userId, deletedAt: null },
      data: { emailVerified: new Date() },
    });
    if ((await recognizeDevice(tx, userId, attempt)) || isFirst) {
      await recordAccountEvent(tx, userId, { ...attempt, kind: "signed_in" });
    } else {
      await reportAccountEvent(
        tx,
        user,
        { ...attempt, kind: "signed_in_on_new_device" },
        {
          heading: "A new device signed in to your Hypedata account",
          facts: [{ label: "Signed in with", value: methodName(attempt.method) }],
        },
      );
    }
    if (attempt.earlierToken) await endSession(attempt.earlierToken);
    return startSession(userId, attempt, attempt.method);
  });
}
