import { z } from "zod";
import type { Actor, UserActor } from "@/lib/base/access/actor";
import { authorize, can } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { objectId, oneOf } from "@/lib/base/input/fields";
import { instant } from "@/lib/base/input/instant";
import { afterCursor, NEWEST_FIRST, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { EVENTS, eventsFor, type EventType } from "./events";
import { toNoticeView, type NoticeView } from "./notice";

const MAX_COUNTED = 100;

export interface InboxEntry extends NoticeView {
  read: boolean;
}

const listSchema = z.strictObject({ ...pagingFields, show: oneOf(["all", "unread"]).default("all") });

function readableTypes(actor: Actor): EventType[] {
  return eventsFor("inbox").filter((type) => can(actor, EVENTS[type].permission ?? "notifications.read"));
}

function inboxOf(actor: Actor): Prisma.NotificationWhereInput {
  return { workspaceId: actor.workspaceId, type: { in: readableTypes(actor) } };
}

function unreadBy(actor: UserActor): Prisma.NotificationWhereInput {
  return { ...inboxOf(actor), reads: { none: { userId: actor.userId } } };
}

/** Stops counting at 100. */
export async function countUnread(actor: UserActor): Promise<number> {
  authorize(actor, "notifications.read");
  return db().notification.count({ where: unreadBy(actor), take: MAX_COUNTED });
}

export async function listInbox(actor: UserActor, input: unknown = {}): Promise<Page<InboxEntry>> {
  authorize(actor, "notifications.read");
  const { limit, cursor, show } = parseInput(listSchema, input);
  const rows = await db().notification.findMany({
    where: { ...(show === "unread" ? unreadBy(actor) : inboxOf(actor)), ...afterCursor(cursor) },
    include: { reads: { where: { userId: actor.userId } } },
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  return toPage(rows, limit, (row) => ({
    ...toNoticeView(row),
    // The stored label is an owner's next step, such as revoking the key.
    ...(row.type === "key.leaked" && !can(actor, "leaks.manage") && { action: "Review the leak" }),
    read: row.reads.length > 0,
  }));
}

/** Each member has read marks of their own. */
export async function markRead(actor: UserActor, input: { id: string; read: boolean }): Promise<void> {
  authorize(actor, "notifications.read");
  const { id, read } = parseInput(z.strictObject({ id: objectId, read: z.boolean() }), input);
  if ((await db().notification.count({ where: { id, ...inboxOf(actor) } })) === 0) {
    throw notFound("notification");
  }
  const mark = { notificationId: id, userId: actor.userId };
  if (read) await db().notificationRead.createMany({ data: mark, skipDuplicates: true });
  else await db().notificationRead.deleteMany({ where: mark });
}

/** `up_to` is the time of the newest entry the member was shown, so that a later one stays unread. */
export async function markAllRead(actor: UserActor, input: { up_to: string }): Promise<void> {
  authorize(actor, "notifications.read");
  const { up_to: upTo } = parseInput(z.strictObject({ up_to: instant }), input);
  await db().$executeRaw`
    INSERT INTO notification_reads (notification_id, user_id)
    SELECT id, ${actor.userId} FROM notifications
    WHERE workspace_id = ${actor.workspaceId} AND type = ANY(${readableTypes(actor)}) AND created_at <= ${upTo}
    ORDER BY id
    ON CONFLICT DO NOTHING`;
}
