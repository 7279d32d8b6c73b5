import { buffer, text } from "node:stream/consumers";
import { promisify } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import yauzl from "yauzl";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { COMMAND_LINE } from "@/lib/features/operator/operator";
import { suspendWorkspace } from "@/lib/features/operator/suspend-workspace";
import { EXPORT_FILES } from "@/lib/features/workspace-export/export-files";
import { exportWorkspace } from "@/lib/features/workspace-export/export-workspace";
import { addTraffic } from "@/test/support/made-up-traffic";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { fetchedInThePast } from "@/test/support/operator";
import { readCsv, sumOf } from "@/test/support/usage";

afterEach(() => vi.restoreAllMocks());

async function unzip(archive) {
  const zip = await promisify(yauzl.fromBuffer)(await buffer(archive), { lazyEntries: true });
  const files = {};
  for (let left = zip.entryCount; left > 0; left--) {
    const entry = await new Promise((resolve) => zip.once("entry", resolve).readEntry());
    files[entry.fileName] = await text(await promisify(zip.openReadStream.bind(zip))(entry));
  }
  return files;
}

const linesOf = (file) =>
  file
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

test("an owner gets all of a suspended workspace's data, no secret, and nothing of another workspace", async () => {
  const [workspace, other] = [await makeWorkspace({ name: "Müller" }), await makeWorkspace()];
  const { id: workspaceId, owner } = workspace;
  await fetchedInThePast(other, "other.example", Date.now());
  await fetchedInThePast(workspace, "mine.example", Date.now() - 60_000, 3);
  const key = await makeKey(workspace, { mode: "test" });
  const longAgo = Date.now() - 800 * DAY_MS;
  await db().workspace.update({ where: { id: workspaceId }, data: { createdAt: new Date(longAgo) } });
  await addTraffic(key, { from: longAgo, requests: 5 });
  await db().ledgerEntry.createMany({
    data: Array.from({ length: 250 }, (_, n) => ({
      id: `led_${n}`,
      workspaceId,
      kind: "grant",
      credits: 0,
      description: "Filler",
    })),
  });
  await db().keyAddress.createMany({
    data: Array.from({ length: 2500 }, (_, n) => ({
      keyId: key.id,
      ip: `2001:db8::${n + 1}`,
      firstSeenAt: new Date(),
      lastSeenAt: new Date(),
    })),
  });
  const { budgetId, tokenDigest } = await db().apiKey.findUniqueOrThrow({ where: { id: key.id } });
  await db().rotationSchedule.create({ data: { budgetId, workspaceId, everyDays: 30 } });
  await db().keyDestination.create({
    data: {
      id: "dst_1",
      workspaceId,
      budgetId,
      kind: "vault",
      settings: {},
      place: "secret/api",
      sealedCredentials: "sealed-token",
      heldKeyId: key.id,
      approvedById: owner.userId,
      checkedAt: new Date(),
    },
  });
  const totals = {
    openingBalance: 0,
    closingBalance: 4,
    added: 4,
    spent: 0,
    lapsed: 0,
    takenBack: 0,
    spentToDate: 0,
  };
  await db().statement.create({
    data: { workspaceId, month: "2020-01", ...totals, lines: [], closedAt: new Date() },
  });
  const channel = await createChannel(owner, {
    kind: "webhook",
    name: "Hook",
    url: "https://hooks.example.com/in/private-path-token",
    events: ["key.leaked"],
  });
  await suspendWorkspace(COMMAND_LINE, workspaceId, { reason: "Abuse" });

  const files = await unzip(await exportWorkspace(owner));
  expect(Object.keys(files)).toEqual(["README.txt", ...EXPORT_FILES.map(({ name }) => name)]);
  expect(JSON.parse(files["workspace.json"])).toMatchObject({
    workspace: { name: "Müller" },
    suspension: { reason: "Abuse" },
    notifications: { channels: [{ name: "Hook" }] },
  });
  expect(linesOf(files["keys.jsonl"]).map(({ mode }) => mode)).toEqual(["test", "live"]);
  expect(linesOf(files["ledger.jsonl"])).toHaveLength(251);
  expect(new Set(linesOf(files["key-addresses.jsonl"]).map(({ ip }) => ip)).size).toBe(2501);
  expect(linesOf(files["key-automation.jsonl"])).toMatchObject([
    { place: "secret/api", key_ids: [key.id] },
    { every_days: 30 },
  ]);
  expect(linesOf(files["statements.jsonl"])).toMatchObject([{ month: "2020-01", closing_balance: 4 }]);
  expect(await readCsv(files["requests-live.csv"])).toHaveLength(3);
  expect(sumOf(await readCsv(files["usage-live.csv"]), "requests")).toBe(3);
  expect(await readCsv(files["usage-test.csv"])).toMatchObject([{ key_id: key.id, requests: "5" }]);
  expect(files["audit-log.csv"]).toContain("workspace.exported");

  const everything = Object.values(files).join();
  const hidden = [
    key.secret,
    tokenDigest,
    channel.secret,
    "private-path-token",
    "sealed-token",
    other.id,
    other.owner.email,
    "other.example",
  ];
  expect(hidden.filter((value) => !value || everything.includes(value))).toEqual([]);
});

test("a failure midway breaks the download off", async () => {
  vi.spyOn(EXPORT_FILES[3], "read").mockImplementation(() => {
    throw new Error("The database went away.");
  });
  await expect(buffer(await exportWorkspace((await makeWorkspace()).owner))).rejects.toThrow(
    "The database went away.",
  );
});

test("every table of workspace data is exported, or has a reason not to be", async () => {
  const exported = `api_keys audit_entries batches billing_accounts channels deliveries invitations invoices key_destinations leaks
    ledger_entries memberships monitor_alerts monitor_settings notifications project_budgets projects request_log
    rotation_schedules statements usage_buckets usage_rollups wallets`;
  const leftOut = {
    automatic_rotations: "work in progress, which the audit log records",
    free_mailboxes: "a guard against abuse",
    monitor_watches: "the monitors' working state",
    payments: "each is an invoice and a ledger entry",
    plan_periods: "each is an invoice and a ledger entry",
    target_domains: "an index of the request log",
    usage_tag_rollups: "statements and requests carry the tags",
  };
  const tables = await db().$queryRaw`
    SELECT relname::text AS name FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE attname = 'workspace_id' AND relkind IN ('r', 'p') AND NOT relispartition`;
  const known = [...exported.split(/\s+/), ...Object.keys(leftOut)];
  expect(tables.length).toBeGreaterThan(20);
  expect(tables.map(({ name }) => name).filter((name) => !known.includes(name))).toEqual([]);
});
