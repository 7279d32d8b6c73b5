import { z } from "zod";
import type { Tx } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { sqlFunction } from "@/lib/base/db/sql-sources";
import { invalidFields } from "@/lib/base/errors/app-error";
import { timeZone } from "@/lib/base/input/instant";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { readTimeZone } from "./count-period";

export const timeZoneField = z
  .preprocess((zone) => (typeof zone === "string" ? zone.trim().replaceAll(" ", "_") : zone), timeZone)
  .describe("An IANA time zone, such as Europe/Berlin. Budgets reset at its midnight.");

/** Postgres does the resetting, so it must know the zone. It would read a name such as CET as a fixed offset. */
async function spellAsPostgres(tx: Tx, zone: string): Promise<string> {
  if (new Intl.DateTimeFormat("en", { timeZone: zone }).resolvedOptions().timeZone === "UTC") return "UTC";
  const [known] = await tx.$queryRaw<{ name: string }[]>`
    SELECT name FROM pg_timezone_names WHERE lower(name) = lower(${zone}) AND name LIKE '%/%' LIMIT 1`;
  if (!known) throw invalidFields({ time_zone: "Use a region and a city, such as Europe/Berlin, or UTC." });
  return known.name;
}

/** Carries the workspace's budgets over to `zone`, and returns the name to save. It locks the wallet. */
export async function moveBudgetsToZone(tx: Tx, workspaceId: string, zone: string): Promise<string> {
  const name = await spellAsPostgres(tx, zone);
  if (name === (await readTimeZone(tx, workspaceId))) return name;
  // Creating a key holds this row, so a budget that is being made with one is carried over too.
  await tx.$executeRaw`SELECT FROM workspaces WHERE id = ${workspaceId} FOR NO KEY UPDATE`;
  await lockWallet(tx, workspaceId);
  await tx.$executeRaw`
    SELECT ${Prisma.raw(sqlFunction("follow_time_zone"))}(${workspaceId}, ${name}, ${new Date()}::timestamptz)`;
  return name;
}
