import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { tar, tgz, zip } from "@/test/support/finder/archives";
import { brotli, compressible, COMPRESSORS, piped, tempFolder } from "@/test/support/finder/real-tools";
import {
  base64,
  digestOf,
  digestsIn,
  inChunks,
  join,
  noise,
  sampleKey,
  scan,
  wrap,
} from "@/test/support/finder/samples";

const [key, other] = [sampleKey(), sampleKey(1)];
const text = compressible(key);

async function expectFound(content: Buffer | string, finding = {}) {
  expect(content.includes(key)).toBe(false);
  for (const source of [content, inChunks(Buffer.from(content), [61])]) {
    expect(await scan(source)).toMatchObject({
      findings: [{ sha256: digestOf(key), ...finding }],
      skipped: [],
    });
  }
}

describe.each(Object.entries(COMPRESSORS))("%s", (name, compress) => {
  const packed = compress(text);

  test("is read alone, around a tar archive and inside itself", async () => {
    await expectFound(packed, { path: "f", line: 2 });
    await expectFound(compress(await tar({ a: noise(150_000).toString("hex"), b: text })), { path: "f!/b" });
    await expectFound(compress(await tar({ inner: packed, after: noise(9000) })), { path: "f!/inner" });
  });

  test("streams that follow one another are one content", async () => {
    await expectFound(
      join(compress(`${"a".repeat(99)}${key.slice(0, 20)}`), compress(`${key.slice(20)} ${"b".repeat(99)}`)),
    );
  });

  test("is read in the middle of a file, and so is what follows it", async () => {
    await expectFound(join("#!/bin/sh\nexit 0\n", packed));
    const result = await scan(join(noise(5000), packed, noise(70_000), other));
    expect([digestsIn(result), result.skipped]).toEqual([[key, other].map(digestOf), []]);
  });

  test("is read inside base64, and reported at the line where that begins", async () => {
    await expectFound(`{\n  "state": "${base64(packed)}"\n}`, { line: 2, encoding: "base64" });
    await expectFound(`?state=${encodeURIComponent(base64(packed))}`);
    await expectFound(`https://example.com/view/${packed.toString("base64url")}`);
  });

  test("a bomb stops at the inflated limit", async () => {
    const { skipped } = await scan(compress(Buffer.alloc(4_000_000)), {
      limits: { maxInflatedBytes: 1_000_000 },
    });
    expect(skipped).toEqual([{ path: "f", reason: expect.stringContaining("more than 1000000 bytes") }]);
  });

  test("counts towards the depth", async () => {
    const { skipped } = await scan(gzipSync(packed), { limits: { maxDepth: 1 } });
    expect(skipped).toEqual([{ path: "f", reason: "archives are nested more than 1 deep" }]);
  });

  test("that is cut short is listed, and what came before the cut is searched", async () => {
    const result = await scan(packed.subarray(0, -2));
    expect(result.skipped).toEqual([{ path: "f", reason: `the ${name} data is damaged or cut short` }]);
    expect(digestsIn(result)).toEqual([digestOf(key)]);
  });
});

test("zstd's skippable frames are passed over, and searched", async () => {
  const skippable = (content: string) =>
    join(Buffer.of(0x5e, 0x2a, 0x4d, 0x18, content.length, 0, 0, 0), content);
  await expectFound(join(skippable("first"), COMPRESSORS.zstd(text), skippable("last")));
  expect(digestsIn(await scan(join(skippable(other), COMPRESSORS.zstd("nothing"))))).toEqual([
    digestOf(other),
  ]);
});

test.each([["--check=crc32"], ["--check=none"], ["--block-size=200"], ["-9"]])(
  "xz %s is read",
  async (option) => {
    await expectFound(piped("xz", [option], text));
  },
);

test.each([[["--check=sha256"]], [["--x86", "--lzma2"]], [["--delta", "--lzma2"]]])(
  "xz %j is read or listed",
  async (options) => {
    const { findings, skipped } = await scan(piped("xz", options, text));
    expect(findings.length + skipped.length).toBe(1);
  },
);

test("a decoder that would pass the memory limit is listed", async () => {
  const limits = { maxDecoderBytes: 32 * 1024 ** 2 };
  for (const packed of [
    piped("xz", ["--lzma2=dict=64MiB,mf=hc3"], noise(300_000)),
    piped("zstd", ["-q", "--long=27"], noise(300_000)),
  ]) {
    expect((await scan(packed, { limits })).skipped).toMatchObject([
      { reason: expect.stringContaining("more memory") },
    ]);
  }
});

test("a bzip2 block whose run length overflows is listed, and what follows is read", async () => {
  // One symbol, two code tables of two bits a code, then 32 run symbols and the end of the block.
  const tables = `${"1".padEnd(16, "0").repeat(2)}010${"1".padStart(15, "0")}0${"00010000".repeat(2)}`;
  const bits = `${"0".repeat(32 + 1 + 24)}${tables}${"00".repeat(32)}10${"0".repeat(64)}`;
  const block = join("BZh11AY&SY", Buffer.from(bits.match(/.{8}/g).map((byte) => parseInt(byte, 2))));
  const result = await scan(await tar({ a: block, b: block, c: gzipSync(text) }));
  expect(result.skipped.map(({ reason }) => reason)).toEqual(
    Array(2).fill("the bzip2 data is damaged or cut short"),
  );
  expect(digestsIn(result)).toEqual([digestOf(key)]);
});

describe("inside a zip", () => {
  test("bzip2, as zip writes it", async () => {
    const cwd = tempFolder({ "a.txt": text });
    execFileSync("zip", ["-q", "-Z", "bzip2", "a.zip", "a.txt"], { cwd });
    await expectFound(readFileSync(`${cwd}/a.zip`), { path: "f!/a.txt" });
  });

  test.each([
    [12, "bzip2"],
    [93, "zstd"],
    [95, "xz"],
  ])("method %d, %s, with its size before or after it", async (method, name) => {
    for (const descriptor of [undefined, "signed" as const]) {
      await expectFound(zip({ a: text }, { method, descriptor, compress: COMPRESSORS[name] }), {
        path: "f!/a",
      });
    }
  });
});

test("a Debian package is read", async () => {
  const control = "Package: sample\nVersion: 1\nArchitecture: all\nMaintainer: Test\nDescription: A sample\n";
  const cwd = tempFolder({ "root/DEBIAN/control": control, "root/etc/app.conf": text });
  execFileSync("dpkg-deb", ["--nocheck", "-Zxz", "--build", "root", "a.deb"], { cwd, stdio: "pipe" });
  await expectFound(readFileSync(`${cwd}/a.deb`), { path: "f!/data.tar.xz!/./etc/app.conf" });
});

describe("Brotli", () => {
  test("is read with or without a name that says so", async () => {
    await expectFound(brotli(text));
    await expectFound(await tgz({ "app.js.br": brotli(join(noise(15_000).toString("hex"), text)) }), {
      path: "f!/app.js.br",
    });
    await expectFound(brotli(join(noise(20_000).toString("hex"), text)));
  });

  test("that is named so and damaged is listed", async () => {
    const { skipped } = await scan(brotli(text).subarray(0, -3), { path: "app.js.br" });
    expect(skipped).toEqual([{ path: "app.js.br", reason: "the Brotli data is damaged or cut short" }]);
  });

  test("in a real web font is read to its end", async () => {
    const font = readFileSync("node_modules/geist/dist/fonts/geist-mono/GeistMono-Regular.woff2");
    expect((await scan(font)).skipped).toEqual([]);
    expect((await scan(font.subarray(0, 20_000))).skipped).toMatchObject([
      { reason: expect.stringContaining("Brotli") },
    ]);
  });
});

describe("compressed data in base64", () => {
  const packed = gzipSync(join(noise(300), text));
  const encoded = base64(packed);

  test.each([
    ["wrapped as in a mail", `Content-Type: application/gzip\r\n\r\n${wrap(encoded, 76, "\r\n")}\r\n--end`],
    ["indented in YAML", `data: |\n    ${wrap(encoded, 64, "\n    ")}\nkind: Secret`],
    [
      "after a short first line",
      `${"x ".repeat(30)}${encoded.slice(0, 12)}\n${wrap(encoded.slice(12), 72, "\n")}`,
    ],
    ["in a JSON string", JSON.stringify(wrap(encoded, 60, "\n")).replaceAll("/", "\\/")],
    ["in a URL", `?state=${encodeURIComponent(encoded)}&next=1`],
    ["in a diff", `@@ -0,0 +1,9 @@\n+${wrap(encoded, 76, "\n+")}\n`],
    ["in a comment", `# ${wrap(encoded, 70, "\n# ")}`],
    ["in joined strings", `const data = "${wrap(encoded, 70, '" +\n  "')}";`],
    ["on the line after other base64", `${base64(gzipSync(noise(298))).replace(/=/g, "")}\n${encoded}`],
    ["twice over, as Helm stores a release", base64(encoded)],
    ["behind other bytes", base64(join(noise(1000), packed))],
    ["in JSON that is in base64", base64(JSON.stringify({ name: "release", data: encoded }))],
    ["as a zip", wrap(base64(zip({ a: text })), 76, "\n")],
    ["longer than a window", base64(gzipSync(join(noise(200_000), text)))],
  ])("%s is read", (_, content) => expectFound(content));

  test("hashes and other random base64 are clean", async () => {
    const hashes = Array.from(
      { length: 3000 },
      (_, seed) => `"integrity": "sha512-${base64(noise(64, seed))}",`,
    );
    expect(await scan(`${hashes.join("\n")}\n${base64(noise(500_000))}`)).toEqual({
      findings: [],
      skipped: [],
    });
  });
});

test("a PDF's streams are searched, and it is listed all the same", async () => {
  const result = await scan(
    join("%PDF-1.7\n1 0 obj\n<</Filter/FlateDecode>>\nstream\n", deflateSync(text), "\nendstream\n%%EOF"),
  );
  expect(result).toMatchObject({
    findings: [{ sha256: digestOf(key) }],
    skipped: [{ reason: expect.stringContaining("PDF") }],
  });
});

test("a PNG's compressed comment is read, and its pixels, which may be split over chunks, are left alone", async () => {
  const pixels = deflateSync(noise(3000).toString("hex"));
  const chunks = [
    "zTXtComment\0\0",
    deflateSync(text),
    "....IDAT",
    pixels.subarray(0, 900),
    "........IDAT",
    pixels.subarray(900),
  ];
  await expectFound(join(Buffer.from("89504e470d0a1a0a", "hex"), ...chunks));
});

test("random bytes, and a program that holds the signatures, are clean", async () => {
  const signatures = [
    "1f8b08",
    "fd377a585a00",
    "425a6839314159265359",
    "28b52ffd",
    "789c",
    "5041434b00000002",
  ];
  const program = join(
    ...signatures.flatMap((hex) => [Buffer.alloc(40), Buffer.from(hex, "hex"), Buffer.alloc(40, 0xff)]),
  );
  const fontTable = join(Buffer.from("0078010005fffa00", "hex"), noise(70_000));
  const dictionaryFrame = Buffer.from("0028b52ffd0358010203040506", "hex");
  for (const content of [noise(4_000_000), program, fontTable, dictionaryFrame])
    expect(await scan(content)).toEqual({ findings: [], skipped: [] });
});

test("a file made of false starts is listed, and still searched as it stands", async () => {
  const result = await scan(join("\0", Buffer.alloc(100_000, Buffer.from("789c03ff", "hex")), key));
  expect(result).toMatchObject({
    findings: [{}],
    skipped: [{ reason: expect.stringContaining("only looks like") }],
  });
});
