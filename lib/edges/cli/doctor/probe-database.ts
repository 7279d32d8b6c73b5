import type pg from "pg";
import { OLDEST_POSTGRES } from "@/lib/base/db/migrate";
import { appliedMigrations, shippedMigrations } from "@/lib/base/db/migrations/history";
import type { StatusLine } from "../status-lines";
import { describeDatabase } from "../start-summary";
import type { ProbeResult } from "./attempt";

const MAX_SKEW_MS = 2000;
export const MIGRATIONS = "Migrations";

interface Facts {
  version: string;
  fsync: string;
  synchronous_commit: string;
  is_read_only: boolean;
  has_history: boolean;
  clock: Date;
}

const FACTS_SQL = `
  SELECT split_part(current_setting('server_version'), ' ', 1) AS version, current_setting('fsync') AS fsync,
    current_setting('synchronous_commit') AS synchronous_commit, current_setting('transaction_read_only')::boolean AS is_read_only,
    to_regclass('_prisma_migrations') IS NOT NULL AS has_history, clock_timestamp() AS clock`;

function judgeServer({ version, is_read_only: isReadOnly }: Facts, isEmbedded: boolean): ProbeResult {
  if (parseInt(version) < OLDEST_POSTGRES) {
    return {
      status: "failed",
      detail: `This is Postgres ${version}. Upgrade to ${OLDEST_POSTGRES} or later.`,
    };
  }
  if (isReadOnly)
    return {
      status: "failed",
      detail: "This database is read-only, as a standby is. Point DATABASE_URL at the primary.",
    };
  return { status: "ok", detail: `${describeDatabase(isEmbedded).detail}, version ${version}` };
}

function judgeDurability(facts: Facts): StatusLine {
  const name = "Durability";
  const off = (["fsync", "synchronous_commit"] as const).filter((setting) => facts[setting] === "off");
  if (off.length === 0) return { name, status: "ok", detail: "Commits are flushed to disk." };
  return {
    name,
    status: "warning",
    detail: `A crash can lose charges. Turn on ${off.join(" and ")} in Postgres.`,
  };
}

/** The database read its clock somewhere between the two times, so a slow reply is not taken for skew. */
export function judgeClock(clock: number, askedAt: number, answeredAt: number): StatusLine {
  const name = "Clock";
  const skew = Math.max(clock - answeredAt, askedAt - clock);
  if (skew <= MAX_SKEW_MS) return { name, status: "ok", detail: "This machine and Postgres agree." };
  const gap = `${Math.round(skew / 1000)} seconds ${clock > answeredAt ? "ahead of" : "behind"}`;
  return {
    name,
    status: "warning",
    detail: `Postgres is ${gap} this machine, which shifts expiries. Run NTP on both.`,
  };
}

function judgeMigrations(applied: string[]): ProbeResult {
  const shipped = shippedMigrations();
  const missing = shipped.filter((name) => !applied.includes(name)).length;
  if (missing > 0) {
    return { status: "warning", detail: `${missing} not yet applied. “hypedata start” applies them.` };
  }
  if (applied.some((name) => !shipped.includes(name))) {
    return { status: "warning", detail: "A newer Hypedata has migrated this database. Upgrade this one." };
  }
  return { status: "ok", detail: `All ${shipped.length} are applied.` };
}

/** Only reads. */
export async function probeDatabase(pool: pg.Pool, isEmbedded: boolean): Promise<ProbeResult[]> {
  const askedAt = Date.now();
  const [facts] = (await pool.query<Facts>(FACTS_SQL)).rows as [Facts];
  const clock = judgeClock(facts.clock.getTime(), askedAt, Date.now());
  const migrations = judgeMigrations(facts.has_history ? await appliedMigrations(pool) : []);
  return [judgeServer(facts, isEmbedded), { name: MIGRATIONS, ...migrations }, judgeDurability(facts), clock];
}
