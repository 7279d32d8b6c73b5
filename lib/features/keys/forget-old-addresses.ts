import { db } from "@/lib/base/db/client";

const KEPT_DAYS = 180;

/** Callers' addresses are personal data, so one that no longer calls is not kept for ever. */
export async function forgetOldAddresses(now = new Date()): Promise<void> {
  await db().keyAddress.deleteMany({
    where: { lastSeenAt: { lt: new Date(now.getTime() - KEPT_DAYS * 86_400_000) } },
  });
}
