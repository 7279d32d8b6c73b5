import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { DOWNTIME_AFTER_MS } from "./watch-list";

/** When the monitors last ran, if that was so long ago that having no alerts proves nothing. Otherwise null. */
export async function readMonitorStall(actor: Actor): Promise<string | null> {
  authorize(actor, "monitors.read");
  const stalled = await db().monitorClock.findFirst({
    where: { ranAt: { lt: new Date(Date.now() - DOWNTIME_AFTER_MS) } },
  });
  return stalled?.ranAt.toISOString() ?? null;
}
