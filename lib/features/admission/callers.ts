import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";

/** A key keeps its most recently seen callers. `sql/record-use.sql` holds the same number. */
export const MAX_CALLERS_PER_KEY = 100;
export const MAX_USER_AGENT_LENGTH = 200;

const KEPT_DAYS = 180;

/** Callers' addresses are personal data, so one that no longer calls is not kept for ever. */
export async function forgetOldCallers(now = new Date()): Promise<void> {
  await db().keyCaller.deleteMany({
    where: { lastSeenAt: { lt: new Date(now.getTime() - KEPT_DAYS * DAY_MS) } },
  });
}
