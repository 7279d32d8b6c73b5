import { EventEmitter } from "node:events";
import { parseCronItem, run, type ParsedCronItem, type Runner, type WorkerEvents } from "graphile-worker";
import type pg from "pg";
import { workerSettings } from "@/lib/base/config/worker";
import { createPool } from "@/lib/base/db/pool";
import { log } from "@/lib/base/log/logger";
import { HOUR_MS } from "@/lib/base/time/durations";
import { runsHere, type Job, type Lane, type ScheduledJob } from "./define-job";
import { freeLapsedLocks, RENEW_MS, tidyQueue } from "./job-locks";
import { QUEUE_OPTIONS, toTaskList } from "./task-list";

/** Multiples of WORKER_CONCURRENCY. Alerts mostly wait on other people's servers. */
const LANE_WIDTHS: Record<Lane, number> = { alerts: 6, leaks: 1, scraping: 1, upkeep: 1 };
/** New jobs wake a worker at once. Polling finds retries, and everything behind PgBouncer, which drops notifications. */
const POLL_MS = 2000;
const PATIENCE_MS = 30_000;
/** After an outage, other processes get this many turns to renew their locks before we free them. */
const TURNS_OF_GRACE = 2;
const TURNS_PER_TIDYING = 6;

/** At most one run at a time and one waiting, across all processes. A daily or hourly run missed while down is made up. */
export function toCronItem({ name, schedule }: ScheduledJob): ParsedCronItem {
  const backfillPeriod = /^\d+ \d+ /.test(schedule) ? 24 * HOUR_MS : /^\d+ /.test(schedule) ? HOUR_MS : 0;
  const series = `scheduled:${name}`;
  return parseCronItem({
    task: name,
    match: schedule,
    options: {
      backfillPeriod,
      maxAttempts: 3,
      queueName: series,
      jobKey: series,
      jobKeyMode: "preserve_run_at",
    },
  });
}

function watchLocks(pool: pg.Pool): NodeJS.Timeout {
  let turnsConnected = 0;
  async function turn(): Promise<void> {
    await (turnsConnected < TURNS_OF_GRACE ? pool.query("SELECT 1") : freeLapsedLocks(pool));
    if (++turnsConnected % TURNS_PER_TIDYING === 0) await tidyQueue(pool);
  }
  return setInterval(() => {
    turn().catch((error: Error) => {
      turnsConnected = 0;
      log.warn({ reason: error.message }, "job locks not checked");
    });
  }, RENEW_MS);
}

/** The queue looks up its task names once and keeps the answer, even a failure: such a lane would never run a job. */
function watchFirstPoll(onFailure: () => void): WorkerEvents {
  const events = new EventEmitter().once("worker:getJob:error", onFailure);
  for (const success of ["worker:getJob:empty", "job:start"]) {
    events.once(success, () => events.off("worker:getJob:error", onFailure));
  }
  return events;
}

/** Runs the queue and the schedule until the returned function is called. `onBroken` means that a lane gave up. */
export async function startWorker(jobs: Job[], onBroken: () => void): Promise<() => Promise<void>> {
  const stopping = new AbortController();
  // Each lane keeps one connection to listen on.
  const pool = createPool({
    max: Object.keys(LANE_WIDTHS).length + 4,
    connectionTimeoutMillis: PATIENCE_MS,
    query_timeout: PATIENCE_MS,
  });
  const onEnd = (): void => void (stopping.signal.aborted || onBroken());
  const runners: Runner[] = [];
  for (const [lane, width] of Object.entries(LANE_WIDTHS)) {
    const inLane = jobs.filter((job) => job.lane === lane && runsHere(job));
    if (inLane.length === 0) continue;
    const runner = await run({
      ...QUEUE_OPTIONS,
      pgPool: pool,
      events: watchFirstPoll(onEnd),
      concurrency: width * workerSettings().WORKER_CONCURRENCY,
      pollInterval: POLL_MS,
      taskList: toTaskList(inLane, stopping.signal),
      parsedCronItems: inLane.filter((job) => job.kind === "scheduled").map(toCronItem),
    });
    runner.promise.then(onEnd, onEnd);
    runners.push(runner);
  }
  const watch = watchLocks(pool);

  return async () => {
    stopping.abort();
    clearInterval(watch);
    await Promise.allSettled(runners.map((runner) => runner.stop()));
    await pool.end();
  };
}
