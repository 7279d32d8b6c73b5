import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { KeyView } from "@/lib/features/keys/key-view";
import { hasEnded, successorsOf } from "./key-line";

/**
 * The ids of those of `keys` whose replacement has not ended. The others can be rotated, even if `replaced_by` still
 * names a key that has since been revoked or has expired.
 */
export async function findReplacedKeys(actor: Actor, keys: KeyView[]): Promise<Set<string>> {
  authorize(actor, "keys.read");
  const ids = keys.filter((key) => key.replaced_by).map(({ id }) => id);
  if (ids.length === 0) return new Set();
  const lines = await db().apiKey.findMany({
    where: { ...visibleTo(actor), budget: { keys: { some: { id: { in: ids } } } } },
    orderBy: { createdAt: "asc" },
  });
  return new Set(ids.filter((id) => successorsOf(lines, id).some((key) => !hasEnded(key))));
}
