import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { createStream } from "@/lib/features/batches/create-batch";
import { MAX_PAUSED_STREAMS } from "@/lib/features/batches/limits";
import { getJob } from "@/lib/features/batches/manage-jobs";
import { holdStream } from "@/lib/features/batches/streaming/open-stream";
import { serveStream } from "@/lib/features/batches/streaming/serve-stream";
import { db, transaction } from "@/lib/base/db/client";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { useScraping } from "@/test/support/scraping";
import { openStream } from "@/test/support/streams";

const MEGABYTE = 2 ** 20;
const scraping = useScraping();
const open = (key, options) => openStream(scraping.api.url, key.secret, options);
const fixtures = { body: { urls: ["https://example.com"] } };

test("pages in flight when a reader stalls wait in the database, and then arrive in order", async () => {
  const { id: workspaceId, owner } = scraping.workspace;
  const { id: keyId } = await makeKey(scraping.workspace);
  const actor = { kind: "key", workspaceId, keyId, mode: "live", scopes: ["stream"], ip: null };
  const urls = Array(21).fill(scraping.site.page("x".repeat(2 * MEGABYTE)));
  const { id } = await createStream(actor, { urls, concurrency: 20 }, "tr_test");
  const { hold } = await holdStream(actor, id, undefined);
  const out = new PassThrough();
  const served = serveStream(hold, 0, out);

  await expect
    .poll(async () => (await getJob(owner, id)).done, { timeout: 60_000 })
    .toBeGreaterThanOrEqual(20);
  expect(out.writableLength).toBeLessThan(16 * MEGABYTE);

  const [events] = await Promise.all([text(out), served]);
  expect(events.match(/(?<=^id: )\d+/gm).map(Number)).toEqual(urls.map((_, index) => index + 1));
  expect(events.match(/(?<=^event: )\w+/gm).at(-1)).toBe("end");
}, 90_000);

test("dropped streams cannot pile up, though each can still be resumed", async () => {
  const key = await makeKey(scraping.workspace, { mode: "test" });
  const first = await open(key, fixtures);
  await first.read();
  const stored = await db().batch.findUniqueOrThrow({ where: { id: first.id } });
  const dropped = { ...stored, status: "running", finishedAt: null, heldUntil: new Date() };
  await db().batch.createMany({
    data: Array.from({ length: MAX_PAUSED_STREAMS }, (_, n) => ({ ...dropped, id: `${first.id}${n}` })),
  });

  expect((await open(key, fixtures)).error?.code).toBe("rate_limited");
  const resumed = await open(key, { resume: `${first.id}0`, lastEventId: "1" });
  expect((await resumed.read()).at(-1).event).toBe("end");
  const next = await open(key, fixtures);
  expect((await next.read()).at(-1).event).toBe("end");
});

test("a test stream is told nothing of a live balance in debt", async () => {
  const workspace = await makeWorkspace();
  const debt = { workspaceId: workspace.id, kind: "dispute", credits: -5000, description: "Dispute" };
  await transaction((tx) => postEntry(tx, debt));
  const events = await (await open(await makeKey(workspace, { mode: "test" }), fixtures)).read();
  expect(events.filter(({ event }) => event !== "progress").map(({ event }) => event)).toEqual([
    "page",
    "end",
  ]);
});
