import { expect, test } from "vitest";
import { mintToken, newKeyId } from "@/lib/features/keys/token";
import { storableUrl } from "@/lib/features/leaks/incidents/storable-place";
import { commitLink } from "@/lib/features/leaks/sources/commit-link";
import { diffSides } from "@/lib/features/leaks/sources/diff-sides";

test("added lines keep their numbers across hunks, and removed ones are kept apart", () => {
  const diff = [
    "@@ -2,3 +2,3 @@",
    " same",
    "-old",
    "+new",
    " same",
    "@@ -9 +9,2 @@",
    "+ninth",
    "+tenth",
    "\\ No newline at end of file",
  ];
  const { added, earlier } = diffSides(diff.join("\n"));
  expect(added.split("\n")).toEqual(["", "", "new", "", "", "", "", "", "ninth", "tenth", ""]);
  expect(earlier.split("\n")).toContain("old");
});

test("a hunk that claims a huge line number costs little", () => {
  expect(diffSides("@@ -1 +99999999999 @@\n+x\n".repeat(100)).added.length).toBeLessThan(2_100_000);
});

test("only a link to a file at a commit has a commit link", () => {
  const commit = "0f".repeat(20);
  expect(commitLink(`https://github.example/a/blob/blob/${commit}/x#L1`)).toBe(
    `https://github.example/a/blob/commit/${commit}`,
  );
  expect(commitLink("https://github.example/a/b/blob/main/x")).toBeNull();
});

test.each(["javascript:alert(1)", "data:text/html,x", "//example.com", "file:///etc/hosts", "not a link"])(
  "%s is not stored",
  (url) => {
    expect(storableUrl(url)).toBeNull();
  },
);

test.each([
  ["plain", (token) => token],
  ["percent-encoded", (token) => Buffer.from(token).toString("hex").replace(/../g, "%$&")],
  ["base64", (token) => btoa(token)],
  ["hex", (token) => Buffer.from(token).toString("hex")],
])("a %s key is cut out of any part of a link", (_, encode) => {
  const encoded = encode(mintToken("live", newKeyId()));
  for (const url of [
    `https://example.com/${encoded}/x`,
    `https://example.com/?k=${encoded}`,
    `https://example.com/#${encoded}`,
  ]) {
    expect(storableUrl(url)).toMatch(/^https:\/\/example\.com\/.*hd_live_\w{6}\.\.\./);
    expect(storableUrl(url)).not.toContain(encoded.slice(-16, -4));
  }
});

test("a link with a key for its host is not stored", () => {
  expect(storableUrl(`https://${mintToken("live", newKeyId())}.example.com/`)).toBeNull();
});
