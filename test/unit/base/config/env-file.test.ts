import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { readEnvFile } from "@/lib/base/config/env-file";

const folder = mkdtempSync(join(tmpdir(), "hypedata-env-"));
afterAll(() => rmSync(folder, { recursive: true }));

const LINES = [
  "PORT=4000",
  "   ",
  "  # a comment",
  "BLANK=",
  'export MAIL_FROM="Hypedata <a@example.com>"',
  "HOST = ::1 # why",
  "LAST=é",
];

test.each([
  ["LF", Buffer.from(LINES.join("\n"))],
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${LINES.join("\r\n")}\r\n`)],
  ["UTF-16", Buffer.from(`\uFEFF${LINES.join("\r\n")}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\uFEFF${LINES.join("\r\n")}`, "utf16le").swap16()],
])("reads a file saved with %s", (_name, bytes) => {
  writeFileSync(join(folder, ".env"), bytes);
  expect(readEnvFile(join(folder, ".env"))).toEqual({
    PORT: "4000",
    BLANK: "",
    MAIL_FROM: "Hypedata <a@example.com>",
    HOST: "::1",
    LAST: "é",
  });
});

test("a line that cannot be read is named, without its text, and takes no other with it", () => {
  const lines = ["; note", "A=1", 'B="two', 'lines"', "TOKEN: secret", "export  C=3", "D=“4”", "set E=5"];
  const path = join(folder, ".env");
  writeFileSync(path, Buffer.concat([Buffer.from(lines.join("\n")), Buffer.from("\n# é\nF=é", "latin1")]));
  const warnings = [];
  expect(readEnvFile(path, (warning) => warnings.push(warning))).toEqual({
    A: "1",
    B: "two\nlines",
    C: "3",
    D: "“4”",
    F: "\uFFFD",
  });
  expect(warnings).toEqual(
    [
      /line 1: ignored/,
      /line 5: ignored/,
      /line 7: .* D has curly quotes/,
      /line 8: ignored/,
      /line 10: .* F is not UTF-8/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(warnings.join()).not.toContain("secret");
});
