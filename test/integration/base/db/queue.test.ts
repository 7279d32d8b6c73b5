import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { declareTask } from "@/lib/base/db/queue";
import { handleTask } from "@/lib/edges/worker/define-job";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { drainQueue, queuedTasks } from "@/test/support/jobs";

test("draining runs a series in order, and the work that it queues", async () => {
  const step = declareTask<{ n: number }>("step");
  const seen: number[] = [];
  const handler = handleTask(step, "upkeep", async ({ n }) => {
    seen.push(n);
    if (n === 1) await step.enqueue(db(), { n: 3 }, { serialName: "one" });
  });
  for (const n of [1, 2]) await step.enqueue(db(), { n }, { serialName: "one" });
  await drainQueue({ jobs: [handler] });
  expect(seen).toEqual([1, 2, 3]);
  expect(await queuedTasks()).toEqual([]);
});

test("a failing task is retried up to its limit, and its stored error holds no key or NUL byte", async () => {
  const key = `hd_live_${randomLettersAndDigits(32)}`;
  const doomed = declareTask("doomed", 3);
  const jobs = [handleTask(doomed, "alerts", () => Promise.reject(new Error(`refused\0 ${key}`)))];
  await doomed.enqueue(db(), {});
  expect(await drainQueue({ jobs })).toHaveLength(1);
  expect(await drainQueue({ jobs, fastForward: true })).toHaveLength(2);
  expect(await queuedTasks()).toMatchObject([{ attempts: 3, lastError: `refused ${key.slice(0, 14)}…` }]);
});
