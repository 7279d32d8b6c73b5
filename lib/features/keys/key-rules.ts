import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, type Tx } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { invalidFields } from "@/lib/base/errors/app-error";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import type { KeyView } from "./key-view";
import { loosenedFields } from "./loosening";

/** "In 90 days" by a caller's calendar can be an hour longer across a change of the clocks, and their clock may be fast. */
const LIFETIME_SLACK_MS = 2 * HOUR_MS;

export const keyRulesSchema = z
  .object({
    max_lifetime_days: z
      .int()
      .nullable()
      .describe("A live key must expire within this many days of its creation."),
    require_spending_limit: z.boolean().describe("A live key must have a budget or a credit ceiling."),
  })
  .meta({ id: "KeyRules" });
export type KeyRules = z.output<typeof keyRulesSchema>;
export type KeyRule = keyof KeyRules;

export async function readKeyRules(tx: Tx, workspaceId: string): Promise<KeyRules> {
  const { maxKeyLifetimeDays, requireSpendingLimit } = await tx.workspace.findUniqueOrThrow({
    where: { id: workspaceId },
    select: { maxKeyLifetimeDays: true, requireSpendingLimit: true },
  });
  return { max_lifetime_days: maxKeyLifetimeDays, require_spending_limit: requireSpendingLimit };
}

export async function getKeyRules(actor: Actor): Promise<KeyRules> {
  authorize(actor, "workspace.read");
  return readKeyRules(db(), actor.workspaceId);
}

function longestLifetimeMs(days: number): number {
  return days * DAY_MS + LIFETIME_SLACK_MS;
}

/** Test keys, and keys that have ended, break no rule. `breaksRulesSql` says the same. */
export function brokenRules(rules: KeyRules, key: KeyView): KeyRule[] {
  if (key.mode === "test" || key.status === "revoked" || key.status === "expired") return [];
  const broken: KeyRule[] = [];
  const lifetime = key.expires_at ? Date.parse(key.expires_at) - Date.parse(key.created_at) : Infinity;
  if (rules.max_lifetime_days !== null && lifetime > longestLifetimeMs(rules.max_lifetime_days))
    broken.push("max_lifetime_days");
  if (rules.require_spending_limit && !key.budget && key.credit_ceiling === null)
    broken.push("require_spending_limit");
  return broken;
}

/** For a query in which `k` is a key that has not ended, and `b` its row of `key_budgets`. */
export function breaksRulesSql({
  max_lifetime_days: days,
  require_spending_limit: needsLimit,
}: KeyRules): Prisma.Sql {
  const tooLong =
    days === null
      ? Prisma.sql`false`
      : Prisma.sql`k.expires_at IS NULL OR extract(epoch FROM k.expires_at - k.created_at) * 1000 > ${longestLifetimeMs(days)}::float8`;
  return Prisma.sql`(k.mode = 'live' AND (${tooLong} OR (${needsLimit} AND b.credit_ceiling IS NULL AND b.period_limit IS NULL)))`;
}

/**
 * Refuses a new key that breaks a rule, or with `before`, an edit that breaks one or breaks it further. Rotation and
 * leak replacement never call this: a rule must not stand between an owner and a fresh secret.
 */
export async function enforceKeyRules(tx: Tx, actor: Actor, key: KeyView, before?: KeyView): Promise<void> {
  const loosened = before && loosenedFields(before, key);
  if (actor.kind === "system" || key.mode === "test" || loosened?.length === 0) return;
  const rules = await readKeyRules(tx, actor.workspaceId);
  // An expired key still shares its budget and ceiling with its replacement.
  const broken = brokenRules(rules, { ...key, status: "active" });
  const problems: Record<string, string> = {};
  if (broken.includes("max_lifetime_days") && (!loosened || loosened.includes("expires_at"))) {
    const days = rules.max_lifetime_days === 1 ? "1 day" : `${rules.max_lifetime_days} days`;
    const advice = before ? " To keep going for longer, rotate the key." : "";
    problems.expires_at = `This workspace requires a live key to expire within ${days} of its creation.${advice}`;
  }
  const hadLimit = !before || before.budget !== null || before.credit_ceiling !== null;
  if (broken.includes("require_spending_limit") && hadLimit)
    problems.budget = "This workspace requires a live key to have a budget or a credit ceiling.";
  if (Object.keys(problems).length > 0) throw invalidFields(problems);
}
