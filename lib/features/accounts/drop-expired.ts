import { db } from "@/lib/base/db/client";

/** Expired rows already count for nothing; this only frees their space. Returns how many went. */
export async function dropExpiredSignIns(): Promise<number> {
  const where = { expiresAt: { lt: new Date() } };
  const sessions = await db().session.deleteMany({ where });
  const links = await db().loginLink.deleteMany({ where });
  return sessions.count + links.count;
}
