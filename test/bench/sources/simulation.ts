import { db } from "@/lib/base/db/client";
import { createPool } from "@/lib/base/db/pool";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { leaksJobs } from "@/lib/edges/worker/by-feature/leaks";
import { runDueTasks } from "@/lib/edges/worker/run-due-tasks";
import { judgeSource } from "@/lib/features/leaks/scanning/judge-source";
import type { Event } from "./traffic";

export const CYCLE_MS = 15 * MINUTE_MS;
/** What one request takes at the pace that we keep to: 20 a second, 200 a minute and 5 a second. */
const REQUEST_MS = { npm: 50, pypi: 300, rubygems: 200 };

const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

/**
 * Runs the real jobs and queue against the fakes. With one item in `scale` played, each request and each millisecond
 * of CPU moves the clock `scale` times as far, as if one core did the whole day's work with nothing side by side.
 */
export function createSimulation(fakes, clock) {
  const pool = createPool({ max: 1 });
  const { signal } = new AbortController();
  const context = { attempt: 1, maxAttempts: 1, signal };
  const poll = leaksJobs.find(({ name }) => name === "leak-scan");
  const state = { scale: 1, cpuMs: 0, countsCpu: true };
  let countedUntil = 0;
  let isReading = false;

  /** A poll costs about the same at any volume, so its time is not multiplied. */
  function chargeWork(requestMs = 0) {
    const used = cpuMs() - countedUntil;
    countedUntil += used;
    state.cpuMs += used * (isReading ? state.scale : 1);
    return clock.advance(((state.countsCpu ? used : 0) + requestMs) * (isReading ? state.scale : 1));
  }
  for (const [source, cost] of Object.entries(REQUEST_MS))
    fakes[source].beforeEachReply(() => chargeWork(cost));

  async function work(reading: boolean, step: () => Promise<unknown>) {
    [isReading, countedUntil] = [reading, cpuMs()];
    await step();
    isReading = false;
    await chargeWork();
  }

  async function nextJobAt(): Promise<number> {
    const [{ at }] = await db().$queryRaw`
      SELECT min(run_at) AS at FROM graphile_worker.jobs WHERE task_identifier ~ '^leak-(item|reader)-' AND attempts < max_attempts`;
    return at?.getTime() ?? Infinity;
  }

  return {
    state,
    close: () => pool.end(),

    /** Plays the cycle that begins at `start`, taking its events off `events`. Returns the statuses seen in it. */
    async cycle(start: number, events: Event[], sources: string[]) {
      const statuses = [];
      const look = async () => {
        for (const source of sources) statuses.push({ source, ...(await judgeSource(source)) });
      };
      await clock.advance(start - Date.now());
      while (events[0]?.at <= Date.now()) await events.shift().happen();
      await work(false, () => poll.run(context));
      await look();
      for (let at; (at = await nextJobAt()) < start + CYCLE_MS;) {
        await clock.advance(at + 1 - Date.now());
        await work(true, () => runDueTasks(pool, leaksJobs, signal));
      }
      await look();
      return statuses;
    },
  };
}
