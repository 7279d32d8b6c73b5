import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";

interface Named {
  key_id?: string;
  project_id?: string;
  mode?: Mode;
}

/**
 * Refuses a key or project that the caller cannot see, because all-zero usage would look like a real answer. Filtering
 * by a key also selects that key's mode.
 */
export async function narrowToOwn<Query extends Named>(actor: Actor, query: Query): Promise<Query> {
  authorize(actor, "usage.read");
  const { key_id: keyId, project_id: id } = query;
  if (id && (await db().project.count({ where: { id, workspaceId: actor.workspaceId } })) === 0) {
    throw notFound("project");
  }
  if (!keyId) return query;
  const key = await db().apiKey.findFirst({
    where: { id: keyId, ...visibleTo(actor) },
    select: { mode: true },
  });
  if (!key) throw notFound("key");
  return { ...query, mode: query.mode ?? key.mode };
}
