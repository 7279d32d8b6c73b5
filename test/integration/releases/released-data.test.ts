import { text } from "node:stream/consumers";
import { to as copyTo } from "pg-copy-streams";
import { afterAll, beforeAll, describe, expect, inject, test, vi } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { loadBackup } from "@/lib/base/db/backup/load-backup";
import { readManifest, readPieces } from "@/lib/base/db/backup/read-backup";
import { quoteAll } from "@/lib/base/db/backup/read-catalog";
import { closeDb, db } from "@/lib/base/db/client";
import { withConnection } from "@/lib/base/db/with-connection";
import { unseal } from "@/lib/base/secrets/seal";
import { findPerson } from "@/lib/features/accounts/sessions";
import { periodOfCode } from "@/lib/features/accounts/two-step/authenticator";
import { closeAdmission } from "@/lib/features/admission/committer";
import { batchesJobs } from "@/lib/edges/worker/by-feature/batches";
import { openTarget } from "@/lib/features/leaks/scanning/store-items";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { openUrl, signingSecrets } from "@/lib/features/notifications/channels/channel-secrets";
import { openQueuedMail } from "@/lib/features/notifications/queue-mail";
import { findBreaks } from "@/test/releases/openapi-breaks";
import { readPromises, RECORDED_SECRET, recordedFiles, SECRETS_PURPOSE } from "@/test/releases/recorded";
import { useApi } from "@/test/support/api";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { drainQueue } from "@/test/support/jobs";
import { query, withDatabaseName } from "@/test/support/postgres";
import { RELEASES } from "@/test/support/released-build";

/** Columns whose values a migration changes on purpose. Each has a test of its own below. */
const REWRITTEN = ["expiry_warnings.days_before"];

/** A reply lacks `html` only when its request names other `formats`, which no program written for 0.1.0 does. */
const HARMLESS = /\.html may be missing$/;

const api = useApi();

async function recordedRows(file) {
  const pieces = new Map();
  for await (const { entry, bytes } of readPieces(file)) {
    const table = entry.split("/")[1];
    if (!pieces.has(table)) pieces.set(table, []);
    pieces.get(table).push(bytes);
  }
  return (table) => Buffer.concat(pieces.get(table)).toString();
}

describe.each(RELEASES)("a database that %s wrote", (commit) => {
  const { database: file } = recordedFiles(commit);
  const { facts, openapi, secrets: sealedSecrets } = readPromises(commit);
  const url = withDatabaseName(inject("postgresUrl"), `release_${commit}`);
  let manifest, secrets;

  beforeAll(async () => {
    await Promise.all([closeAdmission(), closeDb()]);
    await query(inject("postgresUrl"), `CREATE DATABASE release_${commit}`);
    applySettings({ DATABASE_URL: url, AUTH_SECRET: RECORDED_SECRET });
    secrets = JSON.parse(unseal(sealedSecrets, SECRETS_PURPOSE));
    manifest = await readManifest(file);
    // This makes the release's tables, loads its rows, and only then applies the later migrations.
    expect(await loadBackup(file, manifest, new AbortController().signal)).toEqual([]);
    vi.useFakeTimers({ toFake: ["Date"], now: new Date(facts.at), shouldAdvanceTime: true });
  });
  afterAll(() => void vi.useRealTimers());

  test("still has every row of every table, unchanged", async () => {
    const rowsOf = await recordedRows(file);
    for (const { name, columns } of manifest.tables) {
      const lines = (copied) =>
        copied
          .split("\n")
          .slice(0, -1)
          .map((line) =>
            line
              .split("\t")
              .filter((_, index) => !REWRITTEN.includes(`${name}.${columns[index]}`))
              .join("\t"),
          );
      const select = `COPY (SELECT ${quoteAll(columns)} FROM "${name}") TO STDOUT`;
      const present = new Set(lines(await withConnection((client) => text(client.query(copyTo(select))))));
      const recorded = lines(rowsOf(name));
      expect(recorded.length, name).toBeGreaterThan(0);
      expect(recorded.filter((line) => !present.has(line)).slice(0, 3), name).toEqual([]);
    }
    expect((await reconcile()).differences).toEqual([]);
  });

  test("keeps the playground key's expiry quiet, and no other's", async () => {
    const warned = "SELECT name, days_before < 0 AS quiet FROM expiry_warnings JOIN api_keys ON id = key_id";
    const rows = await query(url, warned);
    expect(rows.length).toBeGreaterThan(1);
    expect(rows.filter(({ quiet }) => quiet)).toEqual([{ name: "Playground", quiet: true }]);
  });

  test("gives every answer that the release gave", async () => {
    // These are timed by Postgres's clock, which cannot be set to the time of the recording.
    await query(
      url,
      "UPDATE wallets SET rate_at = 0; UPDATE key_budgets SET own_rate_at = 0, test_rate_at = 0",
    );
    await query(url, "UPDATE idempotency_records SET expires_at = now() + interval '1 hour'");
    for (const { key, path, body } of facts.replies) {
      const withoutLastUse = JSON.parse(JSON.stringify(body), (name, value) =>
        name === "last_used_at" ? undefined : value,
      );
      expect.soft((await api.get(path, secrets.tokens[key])).body, path).toMatchObject(withoutLastUse);
    }
  });

  test("opens every kind of sealed value", async () => {
    const channel = await db().channel.findUniqueOrThrow({ where: { id: secrets.channel.id } });
    expect([openUrl(channel), signingSecrets(channel, new Date())]).toEqual([
      secrets.channel.url,
      secrets.channel.secrets,
    ]);
    vi.setSystemTime(new Date(facts.at));
    expect(periodOfCode(await db().twoStep.findFirstOrThrow(), secrets.twoStepCode)).not.toBeNull();
    const { sealedMail } = await db().delivery.findFirstOrThrow({
      where: { recipient: "invited@example.com" },
    });
    expect(openQueuedMail(sealedMail).to).toBe("invited@example.com");
    expect(openTarget((await db().leakItem.findFirstOrThrow()).sealedTarget)).toEqual(facts.leakTarget);

    const { body, headers } = facts.idempotent;
    expect((await api.post("/v1/keys", secrets.tokens.paying, body, headers)).body.secret).toBe(
      secrets.tokens.revoked,
    );
    // A job's URLs are sealed, as are the results that the test above read.
    await query(url, "UPDATE graphile_worker._private_jobs SET run_at = now()");
    await drainQueue({ jobs: batchesJobs });
    const job = await api.get(`/v1/jobs/${facts.waitingJob}`, secrets.tokens.test);
    expect(job.body).toMatchObject({ status: "completed", done: 1, errored: 1 });
  });

  test("goes on working: its keys, its charges and its sessions", async () => {
    const { paying, revoked } = secrets.tokens;
    const { balance } = (await api.get("/v1/balance", paying)).body;
    await api.post("/v1/service/refund", SERVICE_TOKEN, { charge_id: facts.chargeId });
    expect((await api.verify(paying, { cost: 2 })).body.balance).toBe(balance + 7 - 2);
    expect((await api.verify(revoked)).body.error.code).toBe("revoked");
    expect(await findPerson(secrets.session, null)).toMatchObject({ email: "payer@example.com" });
    expect((await reconcile()).differences).toEqual([]);
  });

  test("and the release's OpenAPI document still holds", async () => {
    const breaks = findBreaks(openapi, (await api.get("/v1/openapi.json")).body);
    expect(breaks.filter((found) => !HARMLESS.test(found))).toEqual([]);
  });
});
