import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Mode } from "@/lib/base/input/fields";
import { withStatus } from "@/lib/features/keys/key-status";
import { ceilToQuarter } from "@/lib/features/usage/storage/layout";
import { sumUsage } from "@/lib/features/usage/storage/sum-usage";

export interface FirstSteps {
  has_key: boolean;
  /** A request has arrived, but in the mode that is not being shown. */
  used_other_mode: boolean;
  has_channel: boolean;
  has_teammate: boolean;
}

/** Any admitted request counts, and so does a refused one: either way there is something to look at. */
async function hasBeenUsed(workspaceId: string, mode: Mode): Promise<boolean> {
  const use = await db().keyScopeUse.findFirst({
    where: { key: { workspaceId, mode } },
    select: { keyId: true },
  });
  return (
    use !== null ||
    (await sumUsage({ workspaceId, mode, edges: [0, ceilToQuarter(Date.now() + 1)] })).length > 0
  );
}

/** How far a new workspace has come. Null once it has had its first request in `mode`. */
export async function readFirstSteps(actor: Actor, mode: Mode): Promise<FirstSteps | null> {
  authorize(actor, "requests.read");
  const { workspaceId } = actor;
  if (await hasBeenUsed(workspaceId, mode)) return null;
  const [keys, usedOtherMode, channels, members] = await Promise.all([
    db().apiKey.count({ where: { workspaceId, mode, ...withStatus("active") } }),
    hasBeenUsed(workspaceId, mode === "live" ? "test" : "live"),
    db().channel.count({ where: { workspaceId } }),
    db().membership.count({ where: { workspaceId } }),
  ]);
  return {
    has_key: keys > 0,
    used_other_mode: usedOtherMode,
    has_channel: channels > 0,
    has_teammate: members > 1,
  };
}
