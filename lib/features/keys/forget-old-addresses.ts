import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";

const KEPT_DAYS = 180;

/** Callers' addresses are personal data, so one that no longer calls is not kept for ever. */
export async function forgetOldAddresses(now = new Date()): Promise<void> {
  await db().keyAddress.deleteMany({
    where: { lastSeenAt: { lt: new Date(now.getTime() - KEPT_DAYS * DAY_MS) } },
  });
}
