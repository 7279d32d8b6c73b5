import { z } from "zod";
import type { Prisma } from "@/lib/base/db/generated/client";
import { containing, literally } from "@/lib/base/db/like";
import { lineOfText, objectId, oneOf } from "@/lib/base/input/fields";
import { timeZone } from "@/lib/base/input/instant";
import { readBounds } from "@/lib/base/input/time-bounds";
import { ACTOR_TYPES } from "./audit-view";

const time = z.string().trim().max(64);

export const auditFilters = z.strictObject({
  q: lineOfText(254)
    .optional()
    .describe("Part of the actor's or target's name or id, or a whole IP address."),
  action: lineOfText(80)
    .optional()
    .describe("An action such as key.revoked, or a kind of target such as key."),
  actor: lineOfText(254)
    .optional()
    .describe("Part of a member's address, a key's id or a system actor's name."),
  actor_type: oneOf(ACTOR_TYPES).optional(),
  target_id: objectId.optional(),
  from: time.optional().describe("The start of the range: a time or a date, inclusive."),
  to: time.optional().describe("The end of the range: a time (exclusive) or a date (inclusive)."),
  tz: timeZone.optional().describe("The zone of dates, and of times without an offset. By default UTC."),
});

type Filters = z.output<typeof auditFilters>;

function mentioning(text: string): Prisma.AuditEntryWhereInput {
  const part = containing(text);
  return {
    OR: [{ actorName: part }, { targetName: part }, { targetId: part }, { actorId: text }, { ip: text }],
  };
}

export function auditWhere(filters: Filters): Prisma.AuditEntryWhereInput {
  const { from, to } = readBounds(filters);
  const { actor, q } = filters;
  const action = filters.action?.toLowerCase();
  return {
    action: action && (action.includes(".") ? action : { startsWith: `${literally(action)}.` }),
    actorType: filters.actor_type,
    targetId: filters.target_id,
    createdAt: { gte: from === undefined ? from : new Date(from), lt: to === undefined ? to : new Date(to) },
    AND: [
      actor ? { OR: [{ actorId: actor }, { actorName: containing(actor) }] } : {},
      q ? mentioning(q) : {},
    ],
  };
}
