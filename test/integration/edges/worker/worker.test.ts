import { once } from "node:events";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { closeDb, db } from "@/lib/base/db/client";
import { createPool } from "@/lib/base/db/pool";
import { declareTask } from "@/lib/base/db/queue";
import { ALL_JOBS } from "@/lib/edges/worker/all-jobs";
import { handleTask, scheduledJob, type Job } from "@/lib/edges/worker/define-job";
import { freeLapsedLocks, RENEW_MS, tidyQueue } from "@/lib/edges/worker/job-locks";
import { runToEnd } from "@/lib/edges/worker/run-to-end";
import { startWorker, toCronItem } from "@/lib/edges/worker/start-worker";
import { drainQueue, queuedTasks } from "@/test/support/jobs";
import { query } from "@/test/support/postgres";

applySettings({ WORKER_CONCURRENCY: "1" });
const sql = (text: string) => query(process.env.DATABASE_URL, text);
const [slow, quick] = [declareTask("slow"), declareTask("quick")];
const untilStopped = handleTask(
  slow,
  "scraping",
  async (_, { signal }) => void (await once(signal, "abort")),
);
const running = () => sql("SELECT task_identifier FROM graphile_worker.jobs WHERE locked_at IS NOT NULL");
const age = (table: string) =>
  sql(`UPDATE graphile_worker.${table} SET locked_at = now() - interval '1 minute'`);

beforeEach(
  async () => void (await sql("TRUNCATE graphile_worker._private_jobs, graphile_worker._private_job_queues")),
);

async function work(jobs: Job[]) {
  onTestFinished(await startWorker(jobs, () => expect.unreachable("a lane gave up")));
}

function openPool() {
  const pool = createPool();
  onTestFinished(() => pool.end());
  return pool;
}

function sweep(run: () => Promise<unknown>, schedule = "0 0 1 1 *") {
  return scheduledJob({
    name: "sweep",
    description: "",
    schedule,
    lane: "upkeep",
    run: async () => (await run(), { summary: "done" }),
  });
}

test("every job has a name of its own, and every schedule parses", () => {
  expect(new Set(ALL_JOBS.map((job) => job.name)).size).toBe(ALL_JOBS.length);
  expect(() => ALL_JOBS.filter((job) => job.kind === "scheduled").map(toCronItem)).not.toThrow();
});

test("a full lane delays no other, also after every connection is cut", async () => {
  const alert = vi.fn();
  await work([untilStopped, handleTask(quick, "alerts", alert)]);
  for (let i = 0; i < 2; i++) await slow.enqueue(db(), {});
  await expect.poll(running).toHaveLength(1);
  await closeDb();
  await sql(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()",
  );
  await quick.enqueue(db(), {});
  await expect.poll(() => alert.mock.calls.length).toBe(1);
});

test("a scheduled run that was missed is made up once", async () => {
  await sql(
    "INSERT INTO graphile_worker._private_known_crontabs VALUES ('sweep', now() - interval '9 days', now() - interval '9 days')",
  );
  const run = vi.fn();
  await work([sweep(run, `0 ${(new Date().getUTCHours() + 12) % 24} * * *`)]);
  await expect.poll(() => run.mock.calls.length).toBe(1);
  await expect.poll(queuedTasks).toEqual([]);
});

// The queue's public interface cannot renew a lock, so job-locks.ts writes its private tables. When this fails after an
// update of graphile-worker, read its new migrations and check each statement in job-locks.ts, write-backup.ts
// and replace-database.ts.
test("the queue's private tables are as job-locks.ts assumes", async () => {
  expect(await sql("SELECT max(id) AS latest FROM graphile_worker.migrations")).toEqual([{ latest: 19 }]);
  const columnsOf = async (table: string) =>
    (await sql(`SELECT attname FROM pg_attribute WHERE attrelid = 'graphile_worker.${table}'::regclass`)).map(
      (column) => column.attname,
    );
  const lock = ["id", "locked_at", "locked_by"];
  expect(await columnsOf("_private_jobs")).toEqual(
    expect.arrayContaining([...lock, "job_queue_id", "attempts", "max_attempts", "run_at"]),
  );
  expect(await columnsOf("_private_job_queues")).toEqual(expect.arrayContaining([...lock, "queue_name"]));
});

test("a dead process's job and its series are freed", async () => {
  const jobs = [handleTask(quick, "alerts", async () => undefined)];
  await quick.enqueue(db(), {}, { serialName: "series" });
  for (const table of ["_private_jobs", "_private_job_queues"]) await age(table);
  expect(await drainQueue({ jobs })).toEqual([]);
  await freeLapsedLocks(openPool());
  expect(await drainQueue({ jobs })).toEqual([{ name: "quick" }]);
});

test("a running job renews its lock", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  await work([untilStopped]);
  await slow.enqueue(db(), {});
  await expect.poll(() => vi.getTimerCount()).toBe(2);
  await age("_private_jobs");
  vi.advanceTimersByTime(RENEW_MS);
  await expect
    .poll(() => sql("SELECT FROM graphile_worker.jobs WHERE locked_at > now() - interval '30 s'"))
    .toHaveLength(1);
});

test("tidying drops empty series, and rescues a task whose series went as it was queued", async () => {
  await quick.enqueue(db(), {}, { serialName: "series" });
  await sql("DELETE FROM graphile_worker._private_job_queues");
  await sql("INSERT INTO graphile_worker._private_job_queues (queue_name) SELECT generate_series(1, 600)");
  await tidyQueue(openPool());
  expect(await sql("SELECT FROM graphile_worker._private_job_queues")).toHaveLength(1);
  expect(await drainQueue({ jobs: [handleTask(quick, "alerts", async () => undefined)] })).toHaveLength(1);
});

test("running a job to its end waits for work that a worker took, and reports its failure", async () => {
  let fail: (error: Error) => void;
  const task = handleTask(slow, "leaks", () => new Promise((_, reject) => (fail = reject)));
  await work([task]);
  const job = sweep(async () => {
    await slow.enqueue(db(), {});
    await expect.poll(() => fail).toBeDefined();
    setTimeout(() => fail(new Error("source is down")), 300);
  });
  expect(await runToEnd(job, [task], new AbortController().signal)).toMatchObject({
    failed: true,
    tasks: { ran: 0, failed: [{ name: "slow", error: "source is down" }] },
  });
});

test("a lane whose first poll fails says so, rather than idling for ever", async () => {
  const onBroken = vi.fn();
  const tooLongForTheQueue = declareTask("x".repeat(200));
  onTestFinished(await startWorker([handleTask(tooLongForTheQueue, "leaks", vi.fn())], onBroken));
  await expect.poll(() => onBroken.mock.calls.length).toBe(1);
});

test("a task that is off in this process is left for another", async () => {
  await quick.enqueue(db(), {});
  const off = { ...handleTask(quick, "leaks", vi.fn()), isOn: () => false };
  await runToEnd(sweep(vi.fn()), [off], new AbortController().signal);
  expect(await queuedTasks()).toMatchObject([{ name: "quick", attempts: 0 }]);
});
