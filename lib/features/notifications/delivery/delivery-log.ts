import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, type Tx } from "@/lib/base/db/client";
import type { Delivery, DeliveryKind, DeliveryStatus, Notification } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { objectId, oneOf, type Mode } from "@/lib/base/input/fields";
import { afterCursor, NEWEST_FIRST, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { TEST_EVENT } from "../events";
import { webhookBody } from "./webhook-post";

export interface DeliveryView {
  id: string;
  kind: DeliveryKind;
  recipient: string;
  title: string;
  /** Null for mail that is not about a notification, such as an invitation. */
  event: { id: string; type: string; mode: Mode | null } | null;
  webhook_body: object | null;
  status: DeliveryStatus;
  attempts: number;
  result: string | null;
  duration_ms: number | null;
  can_resend: boolean;
  last_attempt_at: string | null;
  next_attempt_at: string | null;
  created_at: string;
}

type DeliveryRow = Delivery & { notification: Notification | null };

const listSchema = z.strictObject({
  ...pagingFields,
  status: oneOf(["pending", "delivered", "failed", "cancelled"]).optional(),
  /** A channel's id, or `mail`. */
  to: objectId.optional(),
});

export function toDeliveryView(row: DeliveryRow): DeliveryView {
  const { notification } = row;
  return {
    id: row.id,
    kind: row.kind,
    recipient: row.recipient,
    title: row.title,
    event: notification && { id: notification.id, type: notification.type, mode: notification.mode },
    webhook_body: notification && row.kind === "webhook" ? webhookBody(notification) : null,
    status: row.status,
    attempts: row.attempts,
    result: row.result,
    duration_ms: row.durationMs,
    can_resend: notification !== null && notification.type !== TEST_EVENT,
    last_attempt_at: row.lastAttemptAt?.toISOString() ?? null,
    next_attempt_at: row.status === "pending" ? row.nextAttemptAt.toISOString() : null,
    created_at: row.createdAt.toISOString(),
  };
}

/** Throws `not_found` for a delivery of another workspace. The caller checks the permission. */
export async function loadDelivery(tx: Tx, actor: Actor, id: string): Promise<DeliveryRow> {
  const row =
    objectId.safeParse(id).success &&
    (await tx.delivery.findFirst({
      where: { id, workspaceId: actor.workspaceId },
      include: { notification: true },
    }));
  if (!row) throw notFound("delivery");
  return row;
}

export async function listDeliveries(actor: Actor, input: unknown = {}): Promise<Page<DeliveryView>> {
  authorize(actor, "notifications.manage");
  const { limit, cursor, status, to } = parseInput(listSchema, input);
  const rows = await db().delivery.findMany({
    where: { workspaceId: actor.workspaceId, status, route: to, ...afterCursor(cursor) },
    include: { notification: true },
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  return toPage(rows, limit, toDeliveryView);
}
