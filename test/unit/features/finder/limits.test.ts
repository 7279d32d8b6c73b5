import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { tar, tgz, zip } from "@/test/support/finder/archives";
import { digestOf, digestsIn, join, noise, sampleKey, scan } from "@/test/support/finder/samples";

const key = sampleKey();
const tenFiles = Object.fromEntries(
  Array.from({ length: 10 }, (_, index) => [`n${index}`, sampleKey(index)]),
);

test("an endless bomb stops at the inflated limit, keeps its findings and closes the source", async () => {
  const member = gzipSync(Buffer.alloc(1_000_000));
  let isClosed = false;
  async function* bomb() {
    try {
      yield gzipSync(key);
      for (;;) yield member;
    } finally {
      isClosed = true;
    }
  }
  const result = await scan(bomb(), { limits: { maxInflatedBytes: 5_000_000 } });
  expect(digestsIn(result)).toEqual([digestOf(key)]);
  expect(result.skipped).toEqual([{ path: "f", reason: expect.stringContaining("more than 5000000 bytes") }]);
  expect(result.sourceError).toBeUndefined();
  await expect.poll(() => isClosed).toBe(true);
});

test.each([tar, zip])("the entry limit allows exactly that many entries", async (build) => {
  const archive = await build(tenFiles);
  expect((await scan(archive, { limits: { maxEntries: 10 } })).skipped).toEqual([]);
  const { findings, skipped } = await scan(archive, { limits: { maxEntries: 9 } });
  expect(findings).toHaveLength(9);
  expect(skipped).toEqual([{ path: "f", reason: expect.stringContaining("more than 9 entries") }]);
});

test.each([
  (content: Buffer) => gzipSync(content),
  (content: Buffer) => zip({ a: content }),
  (content: Buffer) => tar({ a: content }),
])("nesting is followed to the limit and reported past it", async (enclose) => {
  let archive: Buffer = Buffer.from(key.repeat(9));
  for (let depth = 0; depth < 12; depth++) archive = await enclose(archive);
  expect(await scan(archive)).toMatchObject({ findings: [{ sha256: digestOf(key) }], skipped: [] });
  expect((await scan(await enclose(archive))).skipped).toMatchObject([
    { reason: "archives are nested more than 12 deep" },
  ]);
});

test("findings stop at their limit, and the scan is partial", async () => {
  const { findings, skipped } = await scan(Object.values(tenFiles).join("\n"), {
    limits: { maxFindings: 4 },
  });
  expect(findings).toHaveLength(4);
  expect(skipped).toEqual([{ path: "f", reason: expect.stringContaining("more than 4 keys") }]);
});

test("the list of unread parts is bounded", async () => {
  const closed = zip({ a: "x" }, { encrypted: true });
  const { skipped } = await scan(join(...Array(1100).fill(closed)));
  expect(skipped).toHaveLength(1001);
  expect(skipped.at(-1)?.reason).toBe("more than 1000 parts could not be read");
});

test("a dropped download is told from a cut archive, and both keep what was found", async () => {
  const firstHalf = (await tgz({ a: key, b: noise(9000) })).subarray(0, 4000);
  const reset = new Error("connection reset");
  async function* download() {
    yield firstHalf;
    throw reset;
  }
  const [dropped, cut] = [await scan(download()), await scan(firstHalf)];
  expect([digestsIn(dropped), digestsIn(cut)]).toEqual([[digestOf(key)], [digestOf(key)]]);
  expect(dropped.sourceError).toBe(reset);
  expect(dropped.skipped).toEqual([{ path: "f", reason: "could not be read to its end" }]);
  expect(cut.sourceError).toBeUndefined();
  expect(cut.skipped).toContainEqual({ path: "f", reason: "the gzip data is damaged or cut short" });
});

test("an abort ends the wait on a stalled source, and keeps what was found", async () => {
  const stalled = new PassThrough();
  stalled.write(key);
  const controller = new AbortController();
  const onProgress = () => setImmediate(() => controller.abort(new Error("too slow")));
  const result = await scan(stalled, { signal: controller.signal, onProgress });
  expect(digestsIn(result)).toEqual([digestOf(key)]);
  expect(result.sourceError?.message).toBe("too slow");
  expect(stalled.destroyed).toBe(true);
});

test("a scan aborted beforehand is not clean", async () => {
  const result = await scan(key, { signal: AbortSignal.abort(new Error("stopping")) });
  expect(result.sourceError?.message).toBe("stopping");
  expect(result.skipped).toHaveLength(1);
});

test("a web stream is a source, and progress counts its bytes", async () => {
  const archive = await tgz(tenFiles);
  let bytesRead = 0;
  const result = await scan(new Blob([archive]).stream(), {
    onProgress: (progress) => ({ bytesRead } = progress),
  });
  expect(result.findings).toHaveLength(10);
  expect(bytesRead).toBe(archive.length);
});
