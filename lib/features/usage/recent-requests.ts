import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { toRequestViews, type RequestView } from "./requests/request-view";

export async function listRecentRequests(actor: Actor, keyId: string, limit = 10): Promise<RequestView[]> {
  authorize(actor, "requests.read");
  if (!(await db().apiKey.count({ where: { ...visibleTo(actor), id: keyId } }))) return [];
  return toRequestViews(
    await db().requestLog.findMany({ where: { keyId }, orderBy: { createdAt: "desc" }, take: limit }),
  );
}
