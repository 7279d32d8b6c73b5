import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { pauseRequests } from "@/lib/features/leaks/sources/request-limits";
import { startFakeGithub } from "../../../fakes/leak-sources/github";
import { startFakeNpm } from "../../../fakes/leak-sources/npm";
import { startFakePypi } from "../../../fakes/leak-sources/pypi";
import { tgz } from "../../../support/finder/archives";
import { queuedTasks, runJob } from "../../../support/jobs";
import {
  drainLeakTasks,
  endWaits,
  keyToLeak,
  lastRan,
  scanOnce,
  statusOf,
  unreadReasons,
  useSources,
  wholeDatabase,
} from "../../../support/leaks/scanning";

const tarball = (text) => tgz({ "package/index.js": text, "package/data.bin": randomBytes(200_000) });

async function startedNpm(settings?) {
  const { npm } = await useSources({ npm: startFakeNpm }, settings);
  await scanOnce();
  return npm;
}

test("with no source on, nothing is searched and each says so", async () => {
  expect(await scanOnce()).toMatchObject({ failed: false, summary: expect.stringContaining("LEAK_SOURCES") });
  expect(await statusOf("npm")).toMatchObject({
    status: "not_configured",
    last_success_at: null,
    lag_seconds: null,
  });
});

test("a source without its token sends nothing and fails the job", async () => {
  const { github } = await useSources({ github: startFakeGithub }, { GITHUB_TOKEN: undefined });
  expect((await scanOnce()).failed).toBe(true);
  expect(github.requests).toEqual([]);
  expect(await statusOf("github")).toMatchObject({
    status: "not_configured",
    reason: "GITHUB_TOKEN is not set.",
  });
});

test("one failing source stops no other, fails the job, and catches up afterwards", async () => {
  const { npm, pypi } = await useSources({ npm: startFakeNpm, pypi: startFakePypi });
  const [onNpm, onPypi] = [await keyToLeak(), await keyToLeak()];
  await scanOnce();
  const { last_success_at } = await statusOf("npm");
  npm.publish("acme", "1.0.0", await tarball(onNpm.secret));
  pypi.upload("acme", "1.0", "acme-1.0.tar.gz", await tarball(onPypi.secret));
  npm.fail(/./, { cutAfter: 5 });

  expect(await scanOnce()).toMatchObject({
    failed: true,
    details: [{ outcome: "failing" }, { outcome: "ok" }],
  });
  expect(await statusOf("npm")).toMatchObject({ status: "failing", last_success_at });
  expect([await onNpm.currentStatus(), await onPypi.currentStatus()]).toEqual(["active", "revoked"]);
  npm.recover();
  expect((await scanOnce()).failed).toBe(false);
  expect(await onNpm.currentStatus()).toBe("revoked");
});

test("a source whose poll has stopped running falls behind", async () => {
  await startedNpm();
  await lastRan("npm", 3_600_000);
  const { status, lag_seconds } = await statusOf("npm");
  expect([status, Math.round(lag_seconds / 600)]).toEqual(["behind", 6]);
});

test("the cursor does not move unless its items are queued", async () => {
  const npm = await startedNpm();
  const key = await keyToLeak();
  npm.publish("acme", "1.0.0", await tarball(key.secret));
  await db().$executeRaw`ALTER TABLE leak_items ADD CONSTRAINT refuse_all CHECK (false) NOT VALID`;
  const report = await scanOnce();
  await db().$executeRaw`ALTER TABLE leak_items DROP CONSTRAINT refuse_all`;
  expect(report).toMatchObject({ failed: true, summary: expect.not.stringContaining("refuse_all") });

  await scanOnce();
  expect(await key.currentStatus()).toBe("revoked");
});

test("polls at once queue each item once", async () => {
  const npm = await startedNpm();
  for (const name of ["a", "b", "c"]) npm.publish(name, "1.0.0", "empty");
  const reports = await Promise.all([1, 2, 3, 4].map(() => runJob("leak-scan")));
  expect(reports.reduce((sum, { details }) => sum + details[0].queued, 0)).toBe(3);
  await Promise.all([drainLeakTasks(), drainLeakTasks(), drainLeakTasks()]);
  expect(npm.requestsTo(/tgz$/)).toHaveLength(3);
});

test("an item that fails retries on its own and holds up no other", async () => {
  const npm = await startedNpm();
  const [first, second] = [await keyToLeak(), await keyToLeak()];
  npm.publish("flaky", "1.0.0", await tarball(first.secret));
  npm.publish("steady", "1.0.0", await tarball(second.secret));
  npm.fail(/flaky.*tgz/, { status: 502 });
  expect((await scanOnce()).errors).toContain("npm answered with status 502.");
  expect([await first.currentStatus(), await second.currentStatus()]).toEqual(["active", "revoked"]);
  expect(await unreadReasons("npm")).toEqual(["retrying: npm answered with status 502."]);

  npm.recover();
  await drainLeakTasks({ fastForward: 1 });
  expect([await first.currentStatus(), (await statusOf("npm")).status]).toEqual(["revoked", "ok"]);
});

test("an item is given up as partial after three days of failing, not after one", async () => {
  const npm = await startedNpm();
  npm.publish("broken", "1.0.0", "empty");
  npm.fail(/tgz$/, { status: 500 });
  await scanOnce();
  const age = (hours) =>
    db().leakItem.updateMany({ data: { createdAt: new Date(Date.now() - hours * 3_600_000) } });
  await age(25);
  await drainLeakTasks({ fastForward: 6 });
  expect((await statusOf("npm")).pending_items).toBe(1);
  await age(73);
  await scanOnce();
  expect(await unreadReasons("npm")).toEqual(["given_up: npm answered with status 500."]);
});

test("a download that breaks off is acted on as far as it came, and fetched again", async () => {
  const npm = await startedNpm();
  const [early, late] = [await keyToLeak(), await keyToLeak()];
  const bytes = await tgz({ "a.js": early.secret, "b.bin": randomBytes(2_000_000), "c.js": late.secret });
  npm.publish("acme", "1.0.0", bytes);
  npm.fail(/tgz$/, { cutAfter: 1_900_000 });
  await scanOnce();
  expect([await early.currentStatus(), await late.currentStatus()]).toEqual(["revoked", "active"]);
  npm.recover();
  await scanOnce();
  expect([await late.currentStatus(), (await early.leak()).sighting_count]).toEqual(["revoked", 1]);
});

test("a damaged archive is scanned as far as it goes and is partial", async () => {
  const npm = await startedNpm();
  const key = await keyToLeak();
  npm.publish("acme", "1.0.0", (await tarball(key.secret)).subarray(0, 100_000));
  expect((await scanOnce()).errors).toEqual([]);
  expect(await key.currentStatus()).toBe("revoked");
  expect(await unreadReasons("npm")).toEqual([expect.stringMatching(/^given_up: .*cut short/)]);
});

test("an item built to be slow is cut off once, as partial, and the keys before that are answered", async () => {
  const npm = await startedNpm({ LEAK_ITEM_SECONDS: "3" });
  const key = await keyToLeak();
  const decoys = gzipSync("hd_live_%20 aGRfbGl2ZV8 ".repeat(200_000));
  npm.publish("slow", "1.0.0", Buffer.concat([gzipSync(`${key.secret}\n`), ...Array(1000).fill(decoys)]));
  expect((await scanOnce()).errors).toEqual([]);
  expect(await key.currentStatus()).toBe("revoked");
  expect(await unreadReasons("npm")).toEqual(["given_up: It took too long to scan."]);
});

test("workers at once stay within the budget, and the rest waits for the next cycle", async () => {
  const npm = await startedNpm({ NPM_REQUEST_BUDGET: "5" });
  for (let count = 0; count < 4; count++) npm.publish(`package-${count}`, "1.0.0", "empty");
  await runJob("leak-scan");
  await Promise.all([drainLeakTasks(), drainLeakTasks(), drainLeakTasks()]);
  expect(npm.requestsTo(/package-/)).toHaveLength(5);
  const waiting = await queuedTasks();
  expect(new Set(waiting.map(({ runAt }) => runAt - Date.now() > 600_000))).toEqual(new Set([true]));
  expect((await statusOf("npm")).status).toBe("behind");

  await scanOnce();
  expect(npm.requestsTo(/package-/)).toHaveLength(8);
});

test("a short Retry-After is waited out in place", async () => {
  const npm = await startedNpm();
  npm.publish("acme", "1.0.0", "empty");
  npm.fail(/tgz$/, { status: 429, headers: { "retry-after": "1" } }, 1);
  await scanOnce();
  const [refused, served] = npm.requestsTo(/tgz$/);
  expect(served.at - refused.at).toBeGreaterThanOrEqual(990);
});

test("refusals that name no time double the pause, once for each round", async () => {
  const minutes = [];
  for (let round = 0; round < 3; round++) {
    await pauseRequests("service", null);
    await pauseRequests("service", null);
    minutes.push(Math.round(((await db().leakPause.findFirst()).until - Date.now()) / 60_000));
    await db().leakPause.updateMany({ data: { until: new Date(Date.now() - 1000) } });
  }
  await endWaits();
  expect(minutes).toEqual([1, 2, 4]);
});

test("items of a source that is switched off wait until it is back", async () => {
  const npm = await startedNpm();
  const key = await keyToLeak();
  npm.publish("acme", "1.0.0", await tarball(key.secret));
  await runJob("leak-scan");
  applySettings({ LEAK_SOURCES: undefined });
  await drainLeakTasks();
  expect(npm.requestsTo(/acme/)).toEqual([]);
  applySettings({ LEAK_SOURCES: "npm" });
  await scanOnce();
  expect(await key.currentStatus()).toBe("revoked");
});

test("a key in a file's name is found, and is in the database neither before nor after", async () => {
  const { gists: github } = await useSources({ gists: startFakeGithub });
  const key = await keyToLeak();
  await scanOnce();
  github.createGist({ [`${key.secret}.txt`]: "nothing" });
  await runJob("leak-scan");
  const whileQueued = await wholeDatabase();
  await drainLeakTasks();
  expect((await key.leak()).path).toBe(`${key.hint}.txt`);
  expect(whileQueued + (await wholeDatabase())).not.toContain(key.secret.slice(-20));
});
