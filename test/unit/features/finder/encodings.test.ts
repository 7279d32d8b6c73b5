import { describe, expect, test } from "vitest";
import { maskKeys } from "@/lib/features/finder/mask-keys";
import { WINDOW_BYTES } from "@/lib/features/finder/text/text-scanner";
import {
  base64,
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

const key = sampleKey();
const masked = `${key.slice(0, 14)}…`;
const hex = Buffer.from(key).toString("hex");

const SPELLINGS: [name: string, encoding: string, content: Buffer | string][] = [
  ["alone", "plain", key],
  ["glued to text", "plain", `abc${key}def`],
  ["after a decoy prefix", "plain", `hd_live_hd_test_abc${key}`],
  ["in binary data", "plain", join(Buffer.of(0, 0xff, 0x80), key, noise(999))],
  ["in UTF-16LE", "utf-16", utf16(key, "le")],
  ["in UTF-16BE", "utf-16", utf16(key, "be")],
  ["in UTF-16BE among Chinese", "utf-16", utf16(`\ufeff上${key}上`, "be")],
  ["in UTF-16 at an odd offset", "utf-16", join("x", utf16(key, "le"))],
  ["percent-encoded", "percent", escapeEach(key, (code) => `%${code}`)],
  ["with only its underscores percent-encoded", "percent", key.replaceAll("_", "%5F")],
  ["percent-encoded twice", "percent", key.replaceAll("_", "%255f")],
  ["in \\u escapes", "escape", escapeEach(key, (code) => `\\u00${code.toUpperCase()}`)],
  [
    "in \\u escapes inside a JSON string",
    "escape",
    JSON.stringify(escapeEach(key, (code) => `\\u00${code}`)),
  ],
  ["in \\x escapes", "escape", escapeEach(key, (code) => `\\x${code}`)],
  ["in HTML references", "escape", escapeEach(key, (_, letter) => `&#${letter.charCodeAt(0)};`)],
  ["escaped for Markdown", "escape", key.replaceAll("_", "\\_")],
  ["with an HTML name for its underscores", "escape", key.replaceAll("_", "&lowbar;")],
  ["escaped for HTML twice", "escape", key.replaceAll("_", "&amp;#95;")],
  ["in padded HTML references", "escape", key.replaceAll("_", "&#x005F;")],
  ["in octal escapes", "escape", key.replaceAll("_", "\\137")],
  [
    "in a mail's subject",
    "escape",
    `=?UTF-8?Q?${key.replaceAll("_", "=5F").replace(/.{12}$/, "?=\r\n =?UTF-8?Q?$&")}?=`,
  ],
  ["coloured by grep", "escape", key.replace("hd_live_", "\x1b[01;31m\x1b[K$&\x1b[m\x1b[K")],
  ["coloured, in a JSON log", "escape", JSON.stringify(key.replace("hd_live_", "\x1b[32m$&\x1b[39m"))],
  ["highlighted in HTML", "escape", key.replace("hd_live", '<mark class="hit">$&</mark>')],
  ["in quoted-printable base64", "base64", wrap(base64(key), 5, "=\r\n")],
  ["in hex", "hex", hex],
  ["in capital hex after an odd digit", "hex", `F${hex.toUpperCase()}`],
  ["in wrapped hex", "hex", wrap(hex, 7, "\r\n")],
  ["in a C array", "hex", escapeEach(key, (code) => `0x${code}, `)],
  ["in a registry export", "hex", utf16(wrap(utf16(key, "le").toString("hex"), 2, ","), "le")],
  ["in Basic auth", "base64", `Authorization: Basic ${base64(`api:${key}`)}`],
  ["in a PowerShell command", "base64", base64(utf16(`$k="${key}"`, "le"))],
  ["in base64 in a UTF-16 file", "base64", utf16(base64(key), "be")],
  ["in a Kubernetes pull secret", "base64", base64(JSON.stringify({ auth: base64(`ci:${key}`) }))],
  ["in base64 over joined strings", "base64", `"${wrap(base64(key), 7, '" +\n  "')}"`],
  ["in base64 in a diff", "base64", `+${wrap(base64(key), 7, "\n+")}`],
  ["in base64 in a comment", "base64", `# ${wrap(base64(key), 7, "\n# ")}`],
  ["in percent-encoded base64", "base64", encodeURIComponent(wrap(base64(key), 7, "\r\n"))],
];

describe.each(SPELLINGS)("a key %s", (_name, encoding, content) => {
  test("is one finding, whose context holds no key", async () => {
    const result = await scan(inChunks(Buffer.from(content), [1]));
    expect(result).toMatchObject({ findings: [{ sha256: digestOf(key), encoding, line: 1 }], skipped: [] });
    const { context } = result.findings[0];
    expect(context).toContain(masked);
    expect(context).not.toContain(key.slice(14, 20));
    expect(digestsIn(await scan(context))).toEqual([]);
  });
});

test.each(["=\r\n", "=\n", "\\\n", "<wbr>", "&shy;", "\u200b", "\u00ad", "\r\n", "\n> ", '" +\n  "'])(
  "a key is found and masked wherever %j splits it",
  async (split) => {
    for (let at = 1; at < key.length; at++) {
      const { findings } = await scan(`KEY=${key.slice(0, at)}${split}${key.slice(at)} and more`);
      expect(findings).toMatchObject([{ sha256: digestOf(key), context: `KEY=${masked} and more` }]);
    }
  },
);

test("a finding names the key and shows its line, masked", async () => {
  const other = sampleKey(1, "test");
  const { findings } = await scan(`one\r\n\tconst é = ["${key}", "${base64(other)}"];\r\nthree`);
  const context = `const é = ["${masked}", "${other.slice(0, 14)}…=="];`;
  expect(findings).toEqual([
    {
      keyId: `key_${key.slice(8, 14)}`,
      sha256: digestOf(key),
      mode: "live",
      path: "f",
      line: 2,
      encoding: "plain",
      context,
    },
    {
      keyId: `key_${other.slice(8, 14)}`,
      sha256: digestOf(other),
      mode: "test",
      path: "f",
      line: 2,
      encoding: "base64",
      context,
    },
  ]);
});

test("context drops other secrets and control characters", async () => {
  const { findings } = await scan(`\x1b[2J\0\u202e other=${digestOf("x")} ${key} ${key.slice(0, 30)}`);
  expect(findings[0].context).toBe(`[2J other=… ${masked} ${masked}`);
});

test.each(["-", "_", "o"])(
  "a key ending in %s is found in base64 at every alignment and width",
  async (last) => {
    const token = key.slice(0, -1) + last;
    for (const lead of ["", "a", "ab"]) {
      for (const alphabet of ["base64", "base64url"] as const) {
        const encoded = join(lead, token, Buffer.of(0xff)).toString(alphabet);
        for (const lineEnd of ["\n", "\r\n    ", "\\n", "\\\\r\\\\n", " "]) {
          for (const width of [2, 3, 53, 54, 55, 76]) {
            expect(digestsIn(await scan(wrap(encoded, width, lineEnd)))).toEqual([digestOf(token)]);
          }
        }
      }
    }
  },
);

test("one key seen three ways is one finding, at its first line", async () => {
  const { findings } = await scan(`\n${hex}\n${key}\n${base64(key)}`);
  expect(findings).toMatchObject([{ line: 2, encoding: "hex" }]);
});

test.each([
  ["nothing", ""],
  ["a short token", key.slice(0, -1)],
  ["another prefix", key.replace("live", "demo")],
  ["a token broken by a space", `${key.slice(0, 20)} ${key.slice(20)}`],
  ["a prefix in a table of C strings", `hd_live_\0${key.slice(8)}`],
  ["a short token in base64", base64(`${key.slice(0, -1)}"`)],
  ["a masked key", masked],
  ["a placeholder above another setting", "KEY=hd_live_your_key_here\nHYPEDATA_API_ADDRESS=x"],
  ["a shortened key above a longer word", `${key.slice(0, 20)}\n${key.slice(10)}`],
])("%s is clean", async (_name, content) => {
  expect(await scan(content)).toEqual({ findings: [], skipped: [] });
});

test("a key is found once at every offset around the edge of a window", async () => {
  const spelled = wrap(base64(key), 9, "\n");
  for (const edge of [WINDOW_BYTES - 4096, WINDOW_BYTES]) {
    for (let offset = edge - spelled.length - 1; offset <= edge + 1; offset += 3) {
      const { findings } = await scan(inChunks(join("\n".repeat(offset), spelled, " ".repeat(9000)), [4096]));
      expect(findings).toMatchObject([{ sha256: digestOf(key), line: offset + 1 }]);
    }
  }
});

test.each([
  ["LF", (text: string) => Buffer.from(text)],
  ["CRLF", (text: string) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["CR", (text: string) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["UTF-16LE", (text: string) => utf16(`\ufeff${text}`, "le")],
  ["UTF-16BE", (text: string) => utf16(`\ufeff${text}`, "be")],
])("lines are counted through a long %s file", async (_name, save) => {
  // In UTF-16 one byte of 上 is that of a line feed.
  const content = save(`${"a line 上\n".repeat(40_000)}密钥=${key};\nend`);
  const { findings } = await scan(inChunks(content, [65_537]));
  expect(findings).toMatchObject([{ line: 40_001, context: `密钥=${masked};` }]);
});

test("a key on one very long line has a short context", async () => {
  const { findings } = await scan(`${"a=1;".repeat(1_000_000)}${key};${"b=2;".repeat(1000)}`);
  expect(findings).toMatchObject([
    { line: 1, context: `…${"a=1;".repeat(15)}${masked};${"b=2;".repeat(14)}b=2…` },
  ]);
});

test("maskKeys masks every spelling and leaves the rest", () => {
  const url = `https://example.com/é?a=${key.replaceAll("_", "%5F")}&b=${hex}&c=\0`;
  expect(maskKeys(url)).toBe(`https://example.com/é?a=${masked}&b=${masked}&c=\ufffd`);
});
