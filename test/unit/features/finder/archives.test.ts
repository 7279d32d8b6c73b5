import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import { describe, expect, test } from "vitest";
import { tar, tgz, zip, ZIP_VARIANTS } from "@/test/support/finder/archives";
import {
  digestOf,
  digestsIn,
  inChunks,
  join,
  noise,
  pathsIn,
  sampleKey,
  scan,
} from "@/test/support/finder/samples";

const key = sampleKey();
const other = sampleKey(1);
const masked = `${key.slice(0, 14)}…`;

async function expectOnly(archive: Buffer, path: string, reason?: RegExp) {
  for (const source of [archive, inChunks(archive, [7])]) {
    const { findings, skipped, sourceError } = await scan(source);
    expect(findings).toMatchObject([{ sha256: digestOf(key), path }]);
    expect(skipped.map((part) => part.reason)).toEqual(reason ? [expect.stringMatching(reason)] : []);
    expect(sourceError).toBeUndefined();
  }
}

describe("gzip", () => {
  test("members are one stream, so a key may straddle two", async () => {
    await expectOnly(
      join(gzipSync(key.slice(0, 20)), Buffer.alloc(5), gzipSync(key.slice(20)), Buffer.alloc(600)),
      "f",
    );
  });

  test("a large member is followed wherever its end falls in a chunk", async () => {
    const first = gzipSync(noise(40_000));
    for (let size = first.length - 10; size <= first.length + 1; size++) {
      const result = await scan(inChunks(join(first, gzipSync(key.repeat(9))), [size]));
      expect(result).toMatchObject({ findings: [{ sha256: digestOf(key) }], skipped: [] });
    }
  });

  test("the name in the header is searched", async () => {
    const plain = gzipSync("nothing");
    plain[3] = 8;
    await expectOnly(join(plain.subarray(0, 10), `${key}.txt\0`, plain.subarray(10)), "f");
  });

  test("trailing bytes are searched and reported", async () => {
    await expectOnly(join(gzipSync("nothing"), key), "f", /unknown data/);
  });

  test("text that only starts like gzip is searched as text", async () => {
    await expectOnly(join(Buffer.of(0x1f, 0x8b), key), "f", /header is damaged/);
    await expectOnly(join(gzipSync("").subarray(0, 10), key), "f", /damaged/);
  });

  test("what inflates before the damage is searched", async () => {
    const unfinished = gzipSync(`${"text ".repeat(99)}${key}`, { finishFlush: 2 });
    await expectOnly(join(unfinished, Buffer.alloc(50, 0xff)), "f", /damaged/);
  });

  test("a wrong checksum is partial", async () => {
    const archive = gzipSync(key.repeat(9));
    archive[archive.length - 6] ^= 1;
    await expectOnly(archive, "f", /damaged/);
  });
});

describe("tar", () => {
  test.each([
    ["a short name", ""],
    ["a name split over two fields", "folder/".repeat(15)],
    ["a pax name", "dossié/".repeat(50)],
  ])("a key in %s is found and masked", async (_name, folder) => {
    await expectOnly(await tar({ [`${folder}${key}.txt`]: "" }), `f!/${folder}${masked}.txt`);
  });

  test.each([
    { type: "symlink" as const, linkname: key },
    { type: "symlink" as const, linkname: "long/".repeat(40) + key },
    { pax: { comment: key } },
  ])("a key in a link target or pax record is found", async (header) => {
    const archive = pack();
    archive.entry({ name: "entry", ...header }, "");
    archive.finalize();
    const { findings, skipped } = await scan(archive);
    expect({ findings, skipped }).toMatchObject({ findings: [{ path: "f!/entry" }], skipped: [] });
  });

  test("a name that fills its field does not run on into the numbers after it", async () => {
    expect(digestsIn(await scan(await tar({ ["x".repeat(64) + key.slice(0, 36)]: "" })))).toEqual([]);
  });

  test("data after the end marker is searched, whatever its format", async () => {
    const first = await tar({ a: "nothing" });
    await expectOnly(join(first, key), "f");
    await expectOnly(join(first, gzipSync(key.repeat(9))), "f");
    await expectOnly(join(first, await tar({ b: key })), "f!/b");
  });

  test("a damaged header loses neither its file nor later ones", async () => {
    const archive = await tar({ a: gzipSync(other.repeat(9)), b: gzipSync(key.repeat(9)) });
    archive[130] ^= 1;
    const result = await scan(archive);
    expect(pathsIn(result)).toEqual(["f", "f!/b"]);
    expect(result.skipped).toEqual([{ path: "f", reason: "the tar archive is damaged" }]);
  });

  test("an archive cut between two entries is partial", async () => {
    await expectOnly((await tar({ a: key, b: "more" })).subarray(0, 1024), "f!/a", /cut short/);
  });
});

describe("zip", () => {
  test.each(ZIP_VARIANTS)("%j is read, with a zip of the same kind inside", async (variant) => {
    const inner = zip({ empty: "", "a.txt": `\n${key}` }, variant);
    await expectOnly(zip({ first: "PK", "in.jar": inner, last: noise(300) }, variant), "f!/in.jar!/a.txt");
  });

  test.each(ZIP_VARIANTS)("%j is read when an entry spans many chunks", async (variant) => {
    const result = await scan(
      inChunks(zip({ large: join(noise(300_000), other), next: key }, variant), [50_001]),
    );
    expect(result).toMatchObject({ findings: [{ path: "f!/large" }, { path: "f!/next" }], skipped: [] });
  });

  test("an archive after a script is opened, and the script searched", async () => {
    const result = await scan(join(`#!/bin/sh\nKEY=${other}\n`, zip({ a: key })));
    expect(pathsIn(result).sort()).toEqual(["f", "f!/a"]);
    expect(result.skipped).toEqual([]);
  });

  test("names, extra fields and comments are searched", async () => {
    await expectOnly(zip({ [`${key}.txt`]: "x" }), `f!/${masked}.txt`);
    await expectOnly(zip({ a: "x" }, { extra: key }), "f!/a");
    await expectOnly(zip({ a: "x" }, { entryComment: key }), "f!/a");
    await expectOnly(zip({ a: "x" }, { comment: key }), "f");
  });

  test.each([
    [{ encrypted: true }, /encrypted/],
    [{ encrypted: true, descriptor: "signed" as const }, /encrypted/],
    [{ method: 14 }, /method 14/],
  ])("an entry with %j is reported, and what follows is read", async (options, reason) => {
    await expectOnly(join(zip({ closed: noise(500) }, options), zip({ a: key })), "f!/a", reason);
  });

  test("an entry whose header is destroyed is missed, and said to be", async () => {
    const archive = zip({ lost: other.repeat(9), a: key });
    await expectOnly(archive.fill(0, 0, 4), "f!/a", /could not be found/);
  });

  test("text that only looks like zip is searched as text", async () => {
    await expectOnly(join(`PK is short for ${key}`), "f");
    await expectOnly(join(`if (magic === "PK\x03\x04") return "${key}";`), "f");
    await expectOnly(join(`PK\x03\x04${key}`), "f", /damaged/);
  });
});

test("a gem inside a wheel inside a tarball is opened by content alone", async () => {
  const gem = await tar({ "data.tar.gz": await tgz({ "lib/a.rb": `\n\n${key}` }) });
  const archive = await tgz({ "node_modules/x/logo.png": zip({ notes: gem }) });
  await expectOnly(archive, "f!/node_modules/x/logo.png!/notes!/data.tar.gz!/lib/a.rb");
  expect((await scan(archive)).findings[0].line).toBe(3);
});

test.each([
  ["xz", "fd377a585a00"],
  ["bzip2", "425a6839314159265359"],
  ["zstd", "28b52ffd"],
  ["7z", "377abcaf271c"],
])("%s is reported as unopened, and its raw bytes searched", async (format, signature) => {
  await expectOnly(await tgz({ a: join(Buffer.from(signature, "hex"), key) }), "f!/a", new RegExp(format));
});
