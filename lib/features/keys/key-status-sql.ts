import { Prisma } from "@/lib/base/db/generated/client";
import { STATUS_RULES, type KeyStatus, type StatusRule } from "./key-status";

type Moment = Date | Prisma.Sql;

function doesNotApply({ column, when }: StatusRule, table: string, now: Moment): Prisma.Sql {
  const value = Prisma.raw(`${table}.${column}`);
  if (when === "passed") return Prisma.sql`(${value} IS NULL OR ${value} > ${now})`;
  return when === "set" ? Prisma.sql`${value} IS NULL` : Prisma.sql`${value} IS NOT NULL`;
}

function noneApplies(rules: readonly StatusRule[], table: string, now: Moment): Prisma.Sql {
  const conditions = rules.map((rule) => doesNotApply(rule, table, now));
  return Prisma.join(conditions, " AND ", "(", ")");
}

/** A condition for a raw query in which `table` is the alias of `api_keys`. */
export function isActiveSql(table: string, now: Moment): Prisma.Sql {
  return noneApplies(STATUS_RULES, table, now);
}

/** A condition for a raw query in which `table` is the alias of `api_keys`. */
export function notRevokedSql(table: string, now: Moment): Prisma.Sql {
  const revoking = STATUS_RULES.filter(({ status }) => status === "revoked");
  return noneApplies(revoking, table, now);
}

/** Whether `keyStatus` gives this status, for a raw query in which `table` is the alias of `api_keys`. */
export function hasStatusSql(status: KeyStatus, table: string, now: Moment): Prisma.Sql {
  if (status === "active") return isActiveSql(table, now);
  const earlier = STATUS_RULES.slice(
    0,
    STATUS_RULES.findIndex((rule) => rule.status === status),
  );
  const own = STATUS_RULES.filter((rule) => rule.status === status);
  const conditions = [
    ...earlier.map((rule) => doesNotApply(rule, table, now)),
    Prisma.sql`NOT ${noneApplies(own, table, now)}`,
  ];
  return Prisma.join(conditions, " AND ", "(", ")");
}
