import { visibleTo, type Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";
import { NEWEST_FIRST } from "@/lib/base/input/paging";
import { LEAK_RELATIONS, toLeakView, type LeakView } from "./leak-view";

/** Newest first. Only live keys leak, so a test key sees none. The caller checks the permission. */
export async function loadLeaks(
  tx: Tx,
  actor: Actor,
  where: Prisma.LeakWhereInput,
  take: number,
): Promise<LeakView[]> {
  const { workspaceId, mode } = visibleTo(actor);
  if (mode === "test") return [];
  const leaks = await tx.leak.findMany({
    where: { ...where, workspaceId },
    include: LEAK_RELATIONS,
    orderBy: NEWEST_FIRST,
    take,
  });
  if (leaks.length === 0) return [];
  const leaked = leaks.map((leak) => leak.keyId);
  const replacements = leaks.flatMap((leak) => leak.replacementKeyId ?? []);
  const keys = await tx.apiKey.findMany({
    where: {
      workspaceId,
      OR: [{ id: { in: [...leaked, ...replacements] } }, { replacesId: { in: leaked } }],
    },
    orderBy: NEWEST_FIRST,
  });
  return leaks.map((leak) => toLeakView(leak, keys));
}

export async function loadLeak(tx: Tx, actor: Actor, id: string): Promise<LeakView> {
  const [leak] = objectId.safeParse(id).success ? await loadLeaks(tx, actor, { id }, 1) : [];
  if (!leak) throw notFound("leak");
  return leak;
}
