import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { DEVICE_DAYS } from "./complete-sign-in";
import { HISTORY_DAYS } from "./history";

/** Deletes expired sessions and links, old history and long-unused devices. Returns how many sessions and links went. */
export async function dropExpiredSignIns(): Promise<number> {
  const where = { expiresAt: { lt: new Date() } };
  const sessions = await db().session.deleteMany({ where });
  const links = await db().loginLink.deleteMany({ where });
  await db().accountEvent.deleteMany({
    where: { createdAt: { lt: new Date(Date.now() - HISTORY_DAYS * DAY_MS) } },
  });
  await db().knownDevice.deleteMany({
    where: { lastSignInAt: { lt: new Date(Date.now() - DEVICE_DAYS * DAY_MS) } },
  });
  return sessions.count + links.count;
}
