import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { csvLines, type CsvCell } from "@/lib/base/csv/csv-lines";
import type { Prisma } from "@/lib/base/db/generated/client";
import { parseInput } from "@/lib/base/input/parse-input";
import { auditFilters, auditWhere } from "./audit-filters";
import type { AuditEntryView } from "./audit-view";
import { readAuditPage } from "./list-audit-entries";

const BATCH_SIZE = 1000;

const COLUMNS: Record<string, (entry: AuditEntryView) => CsvCell> = {
  created_at: (entry) => entry.created_at,
  action: (entry) => entry.action,
  actor_type: (entry) => entry.actor.type,
  actor_id: (entry) => entry.actor.id,
  actor_name: (entry) => entry.actor.name,
  ip: (entry) => entry.ip,
  target_id: (entry) => entry.target_id,
  target_name: (entry) => entry.target_name,
  mode: (entry) => entry.mode,
  before: (entry) => entry.before && JSON.stringify(entry.before),
  after: (entry) => entry.after && JSON.stringify(entry.after),
  id: (entry) => entry.id,
};

async function* batches(actor: Actor, where: Prisma.AuditEntryWhereInput): AsyncGenerator<CsvCell[][]> {
  let cursor: string | undefined;
  do {
    const page = await readAuditPage(actor, where, { limit: BATCH_SIZE, cursor });
    yield page.data.map((entry) => Object.values(COLUMNS).map((cell) => cell(entry)));
    cursor = page.next_cursor ?? undefined;
  } while (cursor);
}

/** Every matching entry as CSV, newest first. A refusal or a bad filter is thrown before the first line. */
export function exportAuditLog(actor: Actor, input: unknown = {}): AsyncGenerator<string> {
  authorize(actor, "audit.read");
  return csvLines(Object.keys(COLUMNS), batches(actor, auditWhere(parseInput(auditFilters, input))));
}
