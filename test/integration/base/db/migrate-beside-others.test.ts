import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { beforeAll, expect, inject, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { migrate } from "@/lib/base/db/migrate";
import { migrationsFolder, shippedMigrations } from "@/lib/base/db/migrations/history";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { mailboxOf } from "@/lib/features/ledger/free-mailbox";
import { makeTempFolder, query, withDatabaseName } from "@/test/support/postgres";

const url = withDatabaseName(inject("postgresUrl"), "beside_others");
const BACKFILL = "20261221030632_fill_free_mailboxes";
const earlier = shippedMigrations().filter((name) => name < BACKFILL);

beforeAll(async () => {
  await query(inject("postgresUrl"), "CREATE DATABASE beside_others");
  applySettings({ DATABASE_URL: url });
  await migrate({ only: earlier });
});

async function holdOpen(sql) {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`BEGIN; ${sql}`);
  return client;
}

test("each mailbox goes to its oldest workspace that is not deleted, while charges go on", async () => {
  const emails = ["sam@gmail.com", "s.am+1@googlemail.com", "sam+2@gmail.com", "s.am+3@example.com"];
  for (const [age, email] of emails.entries()) {
    await query(
      url,
      `INSERT INTO users (id, email) VALUES ('usr_${age}', '${email}');
       INSERT INTO workspaces (id, name, deleted_at) VALUES ('ws_${age}', 'Example', ${age === 0 ? "now()" : "NULL"});
       INSERT INTO wallets (workspace_id, plan, free_user_id) VALUES ('ws_${age}', 'free', 'usr_${age}')`,
    );
  }
  await holdOpen("UPDATE wallets SET balance = balance - 1");
  expect(await migrate({ only: [BACKFILL] })).toEqual([BACKFILL]);
  expect(await query(url, "SELECT workspace_id, digest FROM free_mailboxes ORDER BY 1")).toEqual(
    [1, 3].map((age) => ({ workspace_id: `ws_${age}`, digest: sha256Hex(mailboxOf(emails[age])) })),
  );
});

test("a process that has fallen behind does not rebuild an index that another has made a primary key", async () => {
  const folder = makeTempFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(migrationsFolder(), folder, { recursive: true });
  mkdirSync(join(folder, "0_held_up"));
  writeFileSync(join(folder, "0_held_up/migration.sql"), "SELECT pg_advisory_xact_lock(1)");
  const tags = shippedMigrations().filter((name) => name.includes("_bucket_tags"));

  const gate = await holdOpen("SELECT pg_advisory_xact_lock(1)");
  let behind;
  await new Promise((onWait) => (behind = migrate({ folder, only: ["0_held_up", ...tags], onWait })));
  expect(await migrate({ only: tags })).toHaveLength(3);
  await gate.query("COMMIT");
  expect(await behind).toEqual(["0_held_up"]);
  expect(await query(url, "SELECT to_regclass('usage_buckets_with_tag') AS twin")).toEqual([{ twin: null }]);
});
