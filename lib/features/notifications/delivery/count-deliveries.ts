import { db } from "@/lib/base/db/client";

/** For the operator's metrics, across all workspaces: what was given up on and is still in the log, and what waits. */
export async function countDeliveries(): Promise<{ failed: number; pending: number }> {
  const [failed, pending] = await Promise.all([
    db().delivery.count({ where: { status: "failed" } }),
    db().delivery.count({ where: { status: "pending" } }),
  ]);
  return { failed, pending };
}
