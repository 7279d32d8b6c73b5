import type pg from "pg";
import { db } from "@/lib/base/db/client";
import { readQueueDepths } from "@/lib/edges/worker/queue-depths";
import type { ProbeResult } from "./attempt";

const LATE_AFTER_MINUTES = 5;

/** The monitors run every minute, so their clock shows whether anything is running jobs. */
export async function probeWorker(pool: pg.Pool): Promise<ProbeResult> {
  const lastRun = (await db().monitorClock.findFirst())?.ranAt;
  const start = "Run “hypedata start”, or one process with --role worker.";
  if (!lastRun) return { status: "off", detail: `No job has run yet. ${start}` };
  if (Date.now() - lastRun.getTime() > LATE_AFTER_MINUTES * 60_000) {
    return { status: "warning", detail: `No worker has been seen since ${lastRun.toISOString()}. ${start}` };
  }
  const depths = await readQueueDepths(pool);
  const late = depths.filter(
    ({ state, oldestSeconds }) => state === "due" && oldestSeconds > LATE_AFTER_MINUTES * 60,
  );
  if (late.length > 0) {
    const waiting = late.map(
      ({ task, oldestSeconds }) => `${task} by ${Math.round(oldestSeconds / 60)} minutes`,
    );
    return {
      status: "warning",
      detail: `Behind: ${waiting.join(", ")}. Raise WORKER_CONCURRENCY, or add a worker.`,
    };
  }
  const failed = depths
    .filter(({ state }) => state === "failed")
    .map(({ task, count }) => `${count} ${task}`);
  if (failed.length > 0) {
    return { status: "warning", detail: `Tasks gave up: ${failed.join(", ")}. The worker's log says why.` };
  }
  return { status: "ok", detail: "It is keeping up." };
}
