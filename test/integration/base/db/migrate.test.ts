import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import pg from "pg";
import { describe, expect, inject, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { migrate } from "@/lib/base/db/migrate";
import { VERSIONS_KEPT } from "@/lib/base/db/migrations/install-sql-sources";
import { readSqlSources, shippedSqlSources } from "@/lib/base/db/sql-sources";
import { makeTempFolder, query, withDatabaseName } from "@/test/support/postgres";

async function switchToEmptyDatabase(name: string) {
  await query(inject("postgresUrl"), `CREATE DATABASE ${name}`);
  const url = withDatabaseName(inject("postgresUrl"), name);
  applySettings({ DATABASE_URL: url });
  return url;
}

function folderOf(files: Record<string, string>) {
  const folder = makeTempFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

function migrateWith(migrations: Record<string, string>, options = {}) {
  const files = Object.entries(migrations).map(([name, sql]) => [`${name}/migration.sql`, sql]);
  return migrate({
    folder: folderOf(Object.fromEntries(files)),
    sources: readSqlSources(folderOf({})),
    ...options,
  });
}

test("three migrators at once apply each migration once", async () => {
  await switchToEmptyDatabase("raced");
  const applied = await Promise.all([migrate(), migrate(), migrate()]);
  expect(applied.flat().sort()).toEqual(readdirSync("prisma/migrations").filter((name) => /^\d/.test(name)));
});

test("a migration that sorts before an applied one is applied, and one that fails changes nothing", async () => {
  const url = await switchToEmptyDatabase("late");
  const second = { "2_b": "CREATE TABLE b ()" };
  await migrateWith(second);
  const first = { ...second, "1_a": "CREATE TABLE a ()" };
  expect(await migrateWith(first)).toEqual(["1_a"]);
  await expect(migrateWith({ ...first, "3_c": "CREATE TABLE c (); SELECT 1 / 0" })).rejects.toThrow(
    /3_c failed/,
  );
  expect(await query(url, "SELECT to_regclass('c') AS found")).toEqual([{ found: null }]);
  expect(await migrateWith({ ...first, "3_c": "CREATE TABLE c ()" })).toEqual(["3_c"]);
});

describe("while a backup holds its share lock", () => {
  async function startBackup(url: string) {
    const backup = new pg.Client({ connectionString: url, application_name: "pg_dump" });
    await backup.connect();
    onTestFinished(() => backup.end());
    await backup.query("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM keys");
    return backup;
  }
  const before = { "1_keys": "CREATE TABLE keys (id int)" };
  const after = { ...before, "2_alter": "ALTER TABLE keys ADD note text" };
  const insertSoon = "SET lock_timeout = '3s'; INSERT INTO keys VALUES (1)";

  test("a migration lets others use the table, lets an older version start, and names the backup", async () => {
    const url = await switchToEmptyDatabase("backed_up");
    await migrateWith(before);
    const backup = await startBackup(url);
    const messages = [];
    const upgrade = migrateWith(after, { onWait: (message) => messages.push(message) });
    while (messages.length === 0) await query(url, insertSoon);
    expect(messages[0]).toMatch(/^Migration 2_alter is waiting .* pg_dump/);
    expect(await migrateWith(before)).toEqual([]);
    await backup.query("COMMIT");
    expect(await upgrade).toEqual(["2_alter"]);
  });

  test("the wait can be interrupted", async () => {
    const url = await switchToEmptyDatabase("interrupted");
    await migrateWith(before);
    await startBackup(url);
    const stop = new AbortController();
    const upgrade = migrateWith(after, { signal: stop.signal, onWait: () => stop.abort() });
    await expect(upgrade).rejects.toMatchObject({ name: "AbortError" });
  });

  test("an index is built once by two migrators, with writes going on", async () => {
    const url = await switchToEmptyDatabase("indexed");
    await migrateWith(before);
    const backup = await startBackup(url);
    const indexed = {
      ...before,
      "2_index": '-- By id.\nCREATE INDEX CONCURRENTLY "by_id" ON "keys"("id");\n',
    };
    const upgrades = Promise.all([migrateWith(indexed), migrateWith(indexed)]);
    await expect.poll(() => validIndexes(url)).toEqual({ by_id: false });
    await query(url, insertSoon);
    await backup.query("COMMIT");
    expect((await upgrades).flat()).toEqual(["2_index"]);
    expect(await validIndexes(url)).toEqual({ by_id: true });
  });
});

async function validIndexes(url: string) {
  const rows = await query(
    url,
    "SELECT indexrelid::regclass::text AS name, indisvalid FROM pg_index WHERE indrelid::regclass::text LIKE 'keys%'",
  );
  return Object.fromEntries(rows.map((row) => [row.name, row.indisvalid]));
}

test("an index build that failed halfway is finished by the next start, on every partition", async () => {
  const url = await switchToEmptyDatabase("partitioned");
  const migrations = {
    "1_keys": `CREATE TABLE keys (id int) PARTITION BY LIST (id);
      CREATE TABLE keys_1 PARTITION OF keys FOR VALUES IN (1);
      CREATE TABLE keys_2 PARTITION OF keys FOR VALUES IN (2);
      INSERT INTO keys VALUES (1), (2), (2)`,
    "2_index": "CREATE UNIQUE INDEX CONCURRENTLY by_id ON keys (id);",
  };
  await expect(migrateWith(migrations)).rejects.toThrow(/2_index failed.*unique index/);
  await query(url, "DELETE FROM keys");
  expect(await migrateWith(migrations)).toEqual(["2_index"]);
  expect(Object.values(await validIndexes(url))).toEqual([true, true, true]);

  const mixed = "CREATE TABLE t (id int);\nCREATE INDEX CONCURRENTLY t_id ON t (id);";
  await expect(migrateWith({ "3_mixed": mixed })).rejects.toThrow(/no other kind of statement/);
});

describe("SQL source files", () => {
  const version = (answer: number) => ({
    "answer.sql": `CREATE FUNCTION release.answer() RETURNS release.reply RETURN ROW(${answer})::release.reply`,
    "types.sql": "CREATE TYPE release.reply AS (value int)",
    "once.shared.sql": `-- revision: ${answer}\nCREATE OR REPLACE FUNCTION once() RETURNS int RETURN ${answer}`,
  });
  async function start(files: Record<string, string>) {
    const sources = readSqlSources(folderOf(files));
    await migrateWith({}, { sources });
    return sources.schema;
  }

  test("each version calls its own functions, and starting an older one puts nothing back", async () => {
    const url = await switchToEmptyDatabase("versions");
    const older = await start(version(1));
    const newer = await start(version(3));
    await start(version(1));
    await start(version(2));
    expect(
      await query(
        url,
        `SELECT (${older}.answer()).value AS older, (${newer}.answer()).value AS newer, once()`,
      ),
    ).toEqual([{ older: 1, newer: 3, once: 3 }]);

    const edited = { "once.shared.sql": `${version(3)["once.shared.sql"]} + 1` };
    await expect(start(edited)).rejects.toThrow("Raise the revision on its first line to 4");
    await expect(start({ "bad.sql": "SELECT release.missing()" })).rejects.toThrow(
      /^bad.sql .* does not exist/,
    );

    await query(
      url,
      `UPDATE hypedata_sql.versions SET used_at = '2000-01-01' WHERE schema_name = '${older}';
       INSERT INTO hypedata_sql.versions SELECT 'gone_' || n, '2001-01-01' FROM generate_series(3, ${VERSIONS_KEPT}) n`,
    );
    await start(version(3));
    expect(
      await query(
        url,
        `SELECT to_regnamespace('${older}')::text AS older, to_regnamespace('${newer}')::text AS newer`,
      ),
    ).toEqual([{ older: null, newer }]);
  });

  test("no two shared files have one name, by which the database knows them", () => {
    const names = shippedSqlSources().shared.map(({ name }) => name);
    expect(names).toContain("append-only.shared.sql");
    expect(names).toEqual([...new Set(names)]);
  });
});
