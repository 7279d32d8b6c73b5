import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { migrate } from "@/lib/base/db/migrate";
import { makeTempFolder, query, withDatabaseName } from "@/test/support/postgres";

async function switchToEmptyDatabase(name: string) {
  await query(inject("postgresUrl"), `CREATE DATABASE ${name}`);
  const url = withDatabaseName(inject("postgresUrl"), name);
  applySettings({ DATABASE_URL: url });
  return url;
}

function migrationsFolder(migrations: Record<string, string>) {
  const folder = makeTempFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, sql] of Object.entries(migrations)) {
    mkdirSync(join(folder, name));
    writeFileSync(join(folder, name, "migration.sql"), sql);
  }
  return folder;
}

test("three migrators at once apply each migration once", async () => {
  await switchToEmptyDatabase("raced");
  const applied = await Promise.all([migrate(), migrate(), migrate()]);
  expect(applied.flat()).toEqual(readdirSync("prisma/migrations").filter((name) => /^\d/.test(name)));
});

test("a migration that sorts before an applied one is applied, and a failure changes nothing", async () => {
  const url = await switchToEmptyDatabase("late");
  const second = { "2_b": "CREATE TABLE b ()" };
  await migrate(migrationsFolder(second));
  const first = { ...second, "1_a": "CREATE TABLE a ()" };
  await expect(migrate(migrationsFolder({ ...first, "3_c": "CREATE TABEL c ()" }))).rejects.toThrow(
    /3_c failed/,
  );
  expect(await query(url, "SELECT to_regclass('a') AS found")).toEqual([{ found: null }]);
  expect(await migrate(migrationsFolder(first))).toEqual(["1_a"]);
});
