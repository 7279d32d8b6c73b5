import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { invalidFields } from "@/lib/base/errors/app-error";
import { pagingFields, readCursor, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { auditFilters, auditWhere } from "./audit-filters";
import { toAuditEntryView, type AuditEntryView } from "./audit-view";

export const listAuditInput = auditFilters.extend(pagingFields);

/** The cursor holds an entry's `sequence` in place of its id, because ids are random and say nothing of order. */
function afterAuditCursor(cursor: string | undefined): Prisma.AuditEntryWhereInput {
  const position = readCursor(cursor);
  if (!position) return {};
  if (!/^\d{1,18}$/.test(position.id)) throw invalidFields({ cursor: "This cursor is from another list." });
  const { createdAt } = position;
  return { createdAt: { lte: createdAt }, NOT: { createdAt, sequence: { gte: BigInt(position.id) } } };
}

/** For this folder's operations, which have authorized `actor`. */
export async function readAuditPage(
  actor: Actor,
  where: Prisma.AuditEntryWhereInput,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<Page<AuditEntryView>> {
  const entries = await db().auditEntry.findMany({
    where: { AND: [visibleTo(actor), where, afterAuditCursor(cursor)] },
    orderBy: [{ createdAt: "desc" }, { sequence: "desc" }],
    take: limit + 1,
  });
  const positioned = entries.map((entry) => ({
    entry,
    createdAt: entry.createdAt,
    id: String(entry.sequence),
  }));
  return toPage(positioned, limit, ({ entry }) => toAuditEntryView(entry));
}

/** Newest first. */
export async function listAuditEntries(actor: Actor, input: unknown = {}): Promise<Page<AuditEntryView>> {
  authorize(actor, "audit.read");
  const { limit, cursor, ...filters } = parseInput(listAuditInput, input);
  return readAuditPage(actor, auditWhere(filters), { limit, cursor });
}

/** The actions that this workspace's log holds, for a filter to offer. */
export async function listAuditActions(actor: Actor): Promise<string[]> {
  authorize(actor, "audit.read");
  const groups = await db().auditEntry.groupBy({
    by: ["action"],
    where: visibleTo(actor),
    orderBy: { action: "asc" },
  });
  return groups.map(({ action }) => action);
}
