import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { literally } from "@/lib/base/db/like";
import { isStorable, modeField, objectId, oneOf } from "@/lib/base/input/fields";
import { DAY_MS } from "@/lib/base/time/durations";
import { dayCount } from "../key-fields";
import { breaksRulesSql, readKeyRules } from "../key-rules";
import { KEY_STATUSES } from "../key-status";
import { hasStatusSql, notRevokedSql } from "../key-status-sql";
import { findToken } from "../token";
import { nameHolds } from "./fold-name";
import { KEY_SORTS } from "./key-order";

const flag = z.preprocess(
  (value) => (typeof value === "string" ? (z.stringbool().safeParse(value.trim()).data ?? value) : value),
  z.boolean("Use true or false."),
);

export const keyFiltersSchema = z.strictObject({
  mode: modeField.optional(),
  status: oneOf(KEY_STATUSES).optional(),
  hide_revoked: flag.optional().describe("Leaves out revoked keys."),
  project_id: objectId.optional(),
  created_by: objectId.optional().describe("A user's id."),
  created_by_key: objectId.optional().describe("A key's id. Lists the keys that it made directly."),
  expiring_within_days: dayCount
    .optional()
    .describe("Keys that expire, or whose grace period ends, within this many days."),
  unused_for_days: dayCount
    .optional()
    .describe("Keys that are at least this old, have not ended, and had no request in that time."),
  breaks_rules: flag.optional().describe("Keys that break one of the workspace's key rules."),
  q: z
    .string()
    .trim()
    .max(2000)
    .refine(isStorable)
    .optional()
    .describe("Part of a name or an id. Accents and letter case are ignored."),
  sort: oneOf(KEY_SORTS)
    .optional()
    .describe(
      "By default `created`, the newest first. `name` is A to Z, `spend` the highest first, `last_used` the latest first and `expiry` the soonest first.",
    ),
});
export type KeyFilters = z.output<typeof keyFiltersSchema>;

/** A whole token in `search`, even within other pasted text, finds exactly its key. */
function matching(search: string): Prisma.Sql {
  const token = findToken(search);
  if (token) return Prisma.sql`k.token_digest = ${token.digest}`;
  const idPart = /hd_(?:live|test)_([\w-]{1,6})/.exec(search)?.[1] ?? search;
  return Prisma.sql`(${nameHolds(search)} OR k.id ILIKE ${`%${literally(idPart)}%`})`;
}

/** The FROM and WHERE of a query for the keys that `actor` asks for and may see. `k` is the key, `b` its spend. */
export async function keysMatching(actor: Actor, filters: KeyFilters): Promise<Prisma.Sql> {
  const {
    status,
    project_id,
    created_by,
    created_by_key,
    expiring_within_days,
    unused_for_days,
    breaks_rules,
    q,
  } = filters;
  const now = new Date();
  const inDays = (days: number): Date => new Date(now.getTime() + days * DAY_MS);
  const notEnded = Prisma.sql`${notRevokedSql("k", now)} AND NOT ${hasStatusSql("expired", "k", now)}`;
  const conditions = [
    Prisma.sql`k.workspace_id = ${actor.workspaceId}`,
    ...[visibleTo(actor).mode, filters.mode].map((mode) => mode && Prisma.sql`k.mode = ${mode}::key_mode`),
    status && hasStatusSql(status, "k", now),
    filters.hide_revoked && notRevokedSql("k", now),
    project_id && Prisma.sql`k.project_id = ${project_id}`,
    created_by && Prisma.sql`k.created_by_id = ${created_by}`,
    created_by_key && Prisma.sql`k.created_by_key_id = ${created_by_key}`,
    expiring_within_days &&
      Prisma.sql`${notEnded} AND least(k.expires_at, k.grace_ends_at) <= ${inDays(expiring_within_days)}`,
    unused_for_days &&
      Prisma.sql`${notEnded} AND k.created_at <= ${inDays(-unused_for_days)} AND NOT EXISTS (
        SELECT FROM key_scope_uses WHERE key_id = k.id AND last_used_at > ${inDays(-unused_for_days)})`,
    breaks_rules !== undefined &&
      Prisma.sql`(${notEnded} AND ${breaksRulesSql(await readKeyRules(db(), actor.workspaceId))}) = ${breaks_rules}`,
    q && matching(q),
  ];
  // A left join, so that Postgres drops it when nothing reads `b`.
  return Prisma.sql`FROM api_keys k LEFT JOIN key_budgets b ON b.id = k.budget_id
    WHERE ${Prisma.join(conditions.filter(Boolean), " AND ")}`;
}
