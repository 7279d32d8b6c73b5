import type { Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";

export const MAX_KEYS = 25_000;
/** Higher, so that a full workspace can still rotate. */
export const MAX_KEYS_WHILE_ROTATING = 30_000;

/** Each mode is counted apart, so a test key cannot crowd out live ones. */
export async function requireRoomForKey(
  tx: Tx,
  workspaceId: string,
  mode: Mode,
  limit: number,
): Promise<void> {
  if ((await tx.apiKey.count({ where: { workspaceId, mode, revokedAt: null } })) < limit) return;
  const most = limit.toLocaleString("en-US");
  throw new AppError("conflict", `A workspace holds at most ${most} ${mode} keys. Revoke some first.`);
}
