import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { WINDOW_BYTES } from "@/lib/features/finder/text/text-scanner";
import { tar, tgz, zip, ZIP_VARIANTS } from "@/test/support/finder/archives";
import { COMPRESSORS, makeRepository } from "@/test/support/finder/real-tools";
import {
  digestOf,
  digestsIn,
  escapeEach,
  inChunks,
  join,
  noise,
  sampleKey,
  scan,
  utf16,
  wrap,
} from "@/test/support/finder/samples";

const RUNS = { seed: Number(process.env.FINDER_SEED ?? 4), numRuns: Number(process.env.FINDER_RUNS ?? 300) };
const TIMEOUT_MS = 300 * RUNS.numRuns;

type Spell = (token: string) => Buffer | string;
type Enclose = (content: Buffer) => Buffer | Promise<Buffer>;

const tokens = fc
  .tuple(fc.constantFrom("live", "test"), fc.stringMatching(/^[\w-]{32}$/))
  .map(([mode, body]) => `hd_${mode}_${body}`);

const ESCAPES = [
  (_hex: string, character: string) => character,
  (hex: string) => `%${hex}`,
  (hex: string) => `%${hex.toUpperCase()}`,
  (hex: string) => `\\u00${hex}`,
  (hex: string) => `\\u00${hex.toUpperCase()}`,
];
const fewBytes = fc.uint8Array({ maxLength: 5 }).map((bytes) => Buffer.from(bytes));
const lineEnds = fc.constantFrom("\n", "\r\n", "\n      ", "\\n", "\\r\\n");

const spellings: fc.Arbitrary<Spell> = fc.oneof(
  fc.constantFrom<Spell>(
    (token) => token,
    (token) => `hd_live_${token}`,
    (token) => utf16(token, "le"),
    (token) => utf16(token, "be"),
  ),
  fc.array(fc.constantFrom(...ESCAPES), { minLength: 40, maxLength: 40 }).map(
    (mix): Spell =>
      (token) =>
        escapeEach(token, (hex, character, index) => mix[index](hex, character)),
  ),
  fc
    .tuple(
      fc.constantFrom("base64", "base64", "base64url", "hex"),
      fewBytes,
      fewBytes,
      fc.integer({ min: 1, max: 90 }),
      lineEnds,
    )
    .map(
      ([alphabet, before, after, width, lineEnd]): Spell =>
        (token) =>
          wrap(join(before, token, after).toString(alphabet), width, lineEnd),
    ),
);

/** Each with the name it adds to the path. */
const containers: fc.Arbitrary<[string, Enclose]> = fc.oneof(
  fc.constantFrom<[string, Enclose]>(
    ["", (content) => gzipSync(content)],
    ["", (content) => deflateSync(content)],
    ["", (content) => join(gzipSync(content.subarray(0, 700)), gzipSync(content.subarray(700)))],
    ["!/t", async (content) => tar({ before: "x", t: content, after: noise(600) })],
  ),
  fc
    .constantFrom(...ZIP_VARIANTS)
    .map((variant): [string, Enclose] => [
      "!/z",
      (content) => zip({ before: "x", z: content, after: noise(600) }, variant),
    ]),
);

const lengths = fc.oneof(
  fc.constant(0),
  fc.nat(700),
  fc.integer({ min: WINDOW_BYTES - 9000, max: WINDOW_BYTES + 9000 }),
);
const chunkings = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 70_000 })), {
  minLength: 1,
  maxLength: 4,
});

function filler(length: number): Buffer {
  return Buffer.alloc(length, "some text;\nand_more-text");
}

test(
  "a key is found wherever it stands, however it is spelled, nested and chunked",
  { timeout: TIMEOUT_MS },
  async () => {
    const nestings = fc.array(containers, { maxLength: 4 });
    const property = fc.asyncProperty(
      tokens,
      spellings,
      lengths,
      lengths,
      nestings,
      chunkings,
      async (token, spell, before, after, nesting, sizes) => {
        const spelled = join(spell(token));
        let content = join(filler(before), spelled, filler(after));
        let path = "";
        for (const [name, enclose] of nesting) [content, path] = [await enclose(content), name + path];
        // Tiny chunks alone would make a large file slow to test.
        const result = await scan(inChunks(content, content.length > 20_000 ? [...sizes, 999] : sizes));

        expect(result).toMatchObject({
          findings: [{ sha256: digestOf(token), path: `f${path}` }],
          skipped: [],
        });
        const { line, context } = result.findings[0];
        const firstLine = filler(before).toString().split("\n").length;
        expect(line).toBeGreaterThanOrEqual(firstLine);
        expect(line).toBeLessThan(firstLine + spelled.toString().split("\n").length);
        expect(digestsIn(await scan(context))).toEqual([]);
      },
    );
    await fc.assert(property, RUNS);
  },
);

const keys = [0, 1, 2].map((seed) => sampleKey(seed));
// Repeated, so that each is compressed rather than stored as it is.
const files = Object.fromEntries(
  keys.map((key, index) => [`n${index}`, join(key.repeat(9), noise(400, index))]),
);
const archives = [
  await tgz(files),
  await tar({ "data.tar.gz": await tgz(files) }),
  await tgz({ "a.whl": zip(files) }),
  ...ZIP_VARIANTS.map((variant) => zip(files, variant)),
];

function gitPack(): Buffer {
  const { folder, commit } = makeRepository(mkdtempSync(`${tmpdir()}/hypedata-scan-`));
  // Versions of one file, so that two of them are stored as deltas.
  for (const key of keys) commit({ a: `${noise(300).toString("hex")}${key}` });
  const pack = execFileSync("git", ["pack-objects", "--all", "--stdout", "-q", "--delta-base-offset"], {
    cwd: folder,
    input: "",
  });
  rmSync(folder, { recursive: true });
  return pack;
}

const { xz, bzip2, zstd, zlib } = COMPRESSORS;
const plainTar = await tar(files);
/** Each with the length of its signature, without which a file is no archive. A tar's comes at the end of its first header. */
const signedArchives: [Buffer, number][] = [
  ...archives.map((archive): [Buffer, number] => [archive, archive.includes("ustar") ? 265 : 4]),
  ...[xz, bzip2, zstd, zlib].flatMap((compress): [Buffer, number][] => [
    [compress(plainTar), 10],
    [join(...Object.values(files).map(compress)), 10],
  ]),
  ...Object.entries({ 12: bzip2, 93: zstd, 95: xz }).map(([method, compress]): [Buffer, number] => [
    zip(files, { method: Number(method), compress }),
    4,
  ]),
  [gitPack(), 8],
];

test(
  "a damaged archive gives up every key or is partial, never falsely clean",
  { timeout: TIMEOUT_MS },
  async () => {
    const damages = fc.constantFrom<(bytes: Buffer, at: number, length: number) => Buffer>(
      (bytes, at) => bytes.subarray(0, at),
      (bytes, at, length) =>
        join(bytes.subarray(0, at), Buffer.of(bytes[at] ^ (1 << (length % 8))), bytes.subarray(at + 1)),
      (bytes, at, length) => join(bytes.subarray(0, at), noise(length), bytes.subarray(at + length)),
      (bytes, at, length) => join(bytes.subarray(0, at), Buffer.alloc(length), bytes.subarray(at + length)),
      (bytes, at, length) => join(bytes.subarray(0, at), bytes.subarray(at + length)),
      (bytes, at, length) => join(bytes.subarray(0, at), noise(length), bytes.subarray(at)),
    );
    const places = fc.noBias(fc.nat(100_000));
    const property = fc.asyncProperty(
      fc.constantFrom(...signedArchives),
      damages,
      places,
      fc.integer({ min: 1, max: 200 }),
      chunkings,
      async ([archive, signatureEnd], damage, place, length, sizes) => {
        const at = signatureEnd + (place % (archive.length - signatureEnd));
        const result = await scan(inChunks(damage(archive, at, length), sizes));
        expect(result.sourceError).toBeUndefined();
        if (result.skipped.length === 0) expect(digestsIn(result).sort()).toEqual(keys.map(digestOf).sort());
      },
    );
    await fc.assert(property, RUNS);
  },
);

test("a cut archive is partial, and gives up every key before the cut", { timeout: TIMEOUT_MS }, async () => {
  const compressed = archives.filter((archive) => !archive.includes("ustar"));
  const property = fc.asyncProperty(
    fc.constantFrom(...compressed),
    fc.double({ min: 0.5, max: 0.98, noNaN: true }),
    async (archive, share) => {
      const result = await scan(archive.subarray(0, Math.floor(archive.length * share)));
      expect(result.skipped).not.toEqual([]);
      expect(digestsIn(result)).toEqual(
        expect.arrayContaining(keys.slice(0, share > 0.8 ? 3 : 1).map(digestOf)),
      );
    },
  );
  await fc.assert(property, { ...RUNS, numRuns: 100 });
});
