import { expect, test } from "vitest";
import { getJob } from "@/lib/features/batches/manage-jobs";
import { runJobTurn } from "@/lib/features/batches/run-job";
import { tidyBatches } from "@/lib/features/batches/tidy-batches";
import { db } from "@/lib/base/db/client";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { startReceiver } from "@/test/fakes/receiver";
import { answer, inTurn } from "@/test/fakes/target-site";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { useScraping } from "@/test/support/scraping";

const scraping = useScraping();
const { api } = scraping;
const NEVER = new AbortController().signal;
const create = async (body, key = scraping.workspace.adminKey) =>
  (await api.post("/v1/jobs", key, body)).body;
const get = (path) => api.get(`/v1/jobs/${path}`, scraping.workspace.adminKey);
const numbered = (url, count) => Array.from({ length: count }, (_, n) => `${url}?n=${n}`);

test("a job runs on the queue, ends with a webhook, and gives its results as pages, JSON Lines and CSV", async () => {
  const receiver = await startReceiver();
  await createChannel(scraping.workspace.owner, {
    kind: "webhook",
    name: "Jobs",
    url: receiver.url,
    events: ["job.completed"],
  });
  const urls = [...numbered(scraping.site.page("=1+1"), 269), scraping.site.page(answer(404))];
  const job = await create({ urls, concurrency: 30 });
  expect(job).toMatchObject({ status: "queued", total: 270, queued: 270 });
  await drainQueue();
  await receiver.close();

  const finished = { id: job.id, status: "completed", done: 269, errored: 1, credits_used: 269 };
  expect((await get(job.id)).body).toMatchObject(finished);
  expect(receiver.bodies()).toMatchObject([{ type: "job.completed", data: { job: finished } }]);
  expect(await scraping.spent()).toBe(269);

  const paged = [];
  for (let cursor = ""; cursor !== null;) {
    const { body } = await get(`${job.id}/results?limit=77&cursor=${cursor}`);
    paged.push(...body.data);
    cursor = body.next_cursor;
  }
  expect(paged.toSorted((a, b) => a.index - b.index).map(({ url }) => url)).toEqual(urls);
  expect(
    (await get(`${job.id}/results?format=jsonl`)).text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual(paged);
  const csv = (await get(`${job.id}/results?format=CSV`)).text.trim().split("\r\n");
  expect([csv.length, csv.filter((row) => row.endsWith(",page,200,,1,,'=1+1")).length]).toEqual([271, 269]);
});

test("a turn that is cut short or taken over leaves each URL paid for once", async () => {
  const slow = scraping.site.page(
    inTurn(
      () => {},
      () => {},
      answer(200, "at last"),
    ),
  );
  const job = await create({ urls: [scraping.site.page("quick"), slow] });
  const shutdown = new AbortController();
  const first = runJobTurn(job.id, shutdown.signal);
  await expect.poll(async () => [(await get(job.id)).body.done, scraping.site.visits(slow)]).toEqual([1, 1]);
  shutdown.abort();
  await first;
  expect(await scraping.spent()).toBe(1);

  const stalled = runJobTurn(job.id, NEVER);
  await expect.poll(() => scraping.site.visits(slow)).toBe(2);
  await Promise.all([drainQueue({ fastForward: true }), stalled]);
  expect((await get(job.id)).body).toMatchObject({ status: "completed", done: 2, credits_used: 2 });
  expect(await scraping.spent()).toBe(2);
});

test.each([
  [
    "cancelling",
    (job) => api.post(`/v1/jobs/${job.id}/cancel`, scraping.workspace.adminKey),
    { status: "cancelled" },
  ],
  [
    "revoking its key",
    (job) => revokeKey(scraping.workspace.owner, job.key_id),
    { status: "stopped", stop_reason: "revoked" },
  ],
])("%s stops a running job, keeps its results and refunds the rest", async (_, stop, ended) => {
  const { secret } = await makeKey(scraping.workspace);
  const job = await create(
    {
      urls: [
        scraping.site.page("kept"),
        ...numbered(
          scraping.site.page(() => {}),
          5,
        ),
      ],
      concurrency: 2,
    },
    secret,
  );
  const running = drainQueue();
  await expect.poll(async () => [(await get(job.id)).body.done, await scraping.spent()]).toEqual([1, 3]);
  await stop(job);
  await running;
  expect((await get(job.id)).body).toMatchObject({ ...ended, done: 1, queued: 5, credits_used: 1 });
  expect([(await get(`${job.id}/results`)).body.data.length, await scraping.spent()]).toEqual([1, 1]);
});

test("100,000 URLs are taken and one more is not; URLs are not stored in the clear", async () => {
  const urls = numbered(`${scraping.site.origin}/with-password`, 100_001);
  expect((await create({ urls })).error.code).toBe("payload_too_large");
  const job = await create({ urls: urls.slice(1) });
  expect(job.total).toBe(100_000);
  const { sealed } = await db().batchInputs.findFirstOrThrow({ where: { batchId: job.id } });
  expect(Buffer.from(sealed).toString("latin1")).not.toMatch(/with-password|^\x1f\x8b\x08/); // eslint-disable-line no-control-regex
  await api.post(`/v1/jobs/${job.id}/cancel`, scraping.workspace.adminKey);
  expect(await db().batchInputs.count({ where: { batchId: job.id } })).toBe(0);
});

test("a workspace has at most 20 unfinished jobs", async () => {
  const body = { urls: [scraping.site.page("page")] };
  const jobs = await Promise.all(Array.from({ length: 22 }, () => create(body)));
  expect(jobs.filter((job) => job.error?.code === "rate_limited")).toHaveLength(2);
  await drainQueue();
});

test("another workspace and a test key reach none of it, and results expire after 7 days", async () => {
  const job = await create({ urls: [scraping.site.page("page")] });
  await drainQueue();
  for (const key of [
    (await makeWorkspace()).adminKey,
    (await makeKey(scraping.workspace, { mode: "test" })).secret,
  ]) {
    const path = `/v1/jobs/${job.id}`;
    const replies = await Promise.all([
      api.get(path, key),
      api.get(`${path}/results`, key),
      api.get(`${path}/results?format=csv`, key),
      api.post(`${path}/cancel`, key),
    ]);
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 404, 404]);
    expect((await api.get("/v1/jobs?mode=live", key)).body.data).toEqual([]);
  }

  await db().batch.update({
    where: { id: job.id },
    data: { finishedAt: new Date(Date.now() - 7.1 * 86_400_000) },
  });
  expect((await get(`${job.id}/results`)).body.error.message).toMatch(/expired/);
  await tidyBatches();
  expect(await db().batchResults.count({ where: { batchId: job.id } })).toBe(0);
  expect((await getJob(scraping.workspace.owner, job.id)).done).toBe(1);
});
