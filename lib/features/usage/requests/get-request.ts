import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { readChargeId, requestTime } from "@/lib/base/tracing/request-id";
import { db } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import { MODES } from "@/lib/base/input/fields";
import { toRequestViews, type RequestView } from "./request-view";

/** The request that a trace id or a charge id names, if `text` is one. */
export function readRequestId(text: string): string | undefined {
  return /^(?:tr_)?(0[0-9a-f]{31})$/.exec(text.toLowerCase())?.[1] ?? readChargeId(text)?.id;
}

/** Live or test: whoever holds an id need not know which. */
export async function findRequest(actor: Actor, id: string): Promise<RequestView[]> {
  const where = { mode: { in: [...MODES] }, ...visibleTo(actor), createdAt: new Date(requestTime(id)), id };
  return toRequestViews(await db().requestLog.findMany({ where }));
}

export async function getRequest(actor: Actor, traceId: string): Promise<RequestView> {
  authorize(actor, "requests.read");
  const id = readRequestId(traceId);
  const [request] = id ? await findRequest(actor, id) : [];
  if (!request) throw notFound("request");
  return request;
}
