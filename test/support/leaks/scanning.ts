import { onTestFinished } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { leaksJobs } from "@/lib/edges/worker/by-feature/leaks";
import { getKey } from "@/lib/features/keys/read-keys";
import { listLeaks } from "@/lib/features/leaks/incidents/read-leaks";
import { scanLocalPackage } from "@/lib/features/leaks/scanning/scan-local-package";
import { listSourceDiagnostics } from "@/lib/features/leaks/scanning/source-diagnostics";
import { sourceStatuses } from "@/lib/features/leaks/scanning/source-status";
import { makeKey, makeWorkspace } from "../fixtures";
import { drainQueue, runJob } from "../jobs";

/** Switches on these sources alone for the current test, each against its fake, with nothing read yet. */
export async function useSources(starters, settings = {}) {
  const fakes = {};
  for (const [name, start] of Object.entries(starters)) fakes[name] = await start();
  const all = Object.assign(
    { LEAK_SOURCES: Object.keys(fakes).join() },
    ...Object.values(fakes).map((fake) => fake.settings),
    settings,
  );
  applySettings(all);
  onTestFinished(async () => {
    applySettings(Object.fromEntries(Object.keys(all).map((name) => [name, undefined])));
    await Promise.all(Object.values(fakes).map((fake) => fake.close()));
    await db().$executeRaw`DELETE FROM graphile_worker._private_jobs`;
    await db().leakItem.deleteMany();
    await db().leakSourceState.deleteMany();
    await endWaits();
  });
  return fakes;
}

/** As if every rate window and pause had run out. */
export async function endWaits() {
  await db().throttle.deleteMany();
  await db().leakPause.deleteMany();
  await db().leakBudget.deleteMany();
}

/** Leaves the alerts that they queue unsent. */
export function drainLeakTasks(options = {}) {
  return drainQueue({ ...options, jobs: leaksJobs });
}

/** One poll and what it queues, starting as a cycle does: with the rate windows of the last one over. */
export async function scanOnce() {
  await db().throttle.deleteMany();
  const report = await runJob("leak-scan");
  const errors = (await drainLeakTasks()).flatMap(({ error }) => error?.message ?? []);
  return { ...report, errors };
}

export async function statusOf(source) {
  return (await sourceStatuses()).find((status) => status.source === source);
}

/** Why each of the source's unread items is unread, as the operator is told. */
export async function unreadReasons(source) {
  const { unread_items } = (await listSourceDiagnostics()).find((row) => row.source === source);
  return unread_items.map(({ state, reason }) => `${state}: ${reason}`);
}

/** Moves a source's past back, as if it had last run this long ago. */
export async function lastRan(source, agoMs) {
  const { cursor } = await db().leakSourceState.findUniqueOrThrow({ where: { source } });
  for (const field of ["startedAt", "readUntil", "snippetsReadUntil", "movedAt"])
    if (field in cursor) cursor[field] -= agoMs;
  await db().leakSourceState.update({
    where: { source },
    data: { cursor, succeededAt: new Date(Date.now() - agoMs) },
  });
}

/** A live key to publish, in `workspace` or a new one. */
export async function keyToLeak(fields = {}, workspace?) {
  workspace ??= await makeWorkspace();
  const key = await makeKey(workspace, { scopes: ["scrape"], ...fields });
  return {
    ...key,
    workspace,
    currentStatus: async () => (await getKey(workspace.owner, key.id)).status,
    leak: async () => (await listLeaks(workspace.owner, { key_id: key.id })).data[0],
  };
}

/** Every table as text, the queue included. */
export async function wholeDatabase() {
  const tables = await db().$queryRaw`
    SELECT query_to_xml(format('SELECT t::text FROM %I.%I t', schemaname, tablename), false, false, '')::text AS content
    FROM pg_tables WHERE schemaname IN ('public', 'graphile_worker')`;
  return tables.map(({ content }) => content).join("\n");
}

/** Puts `text` through the finder and the response, with no source in between. */
export function publishLocally(text, place = {}) {
  return scanLocalPackage(Buffer.from(text), { path: "index.js", ...place });
}
