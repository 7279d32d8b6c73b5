import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { AppError, ERROR_CODES } from "@/lib/base/errors/app-error";
import { errorReply } from "@/lib/edges/api/error-reply";
import { resolveLink } from "@/lib/features/manual/manual-files";
import { readManualContents, readManualPage } from "@/lib/features/manual/read-manual";

const pageAt = (href) => readManualPage(href.split("/").slice(2));
const withoutCode = (markdown) => markdown.replace(/^ *```[^]*?^ *```/gm, "");
const linksIn = (markdown) =>
  [
    ...withoutCode(markdown)
      .replace(/`[^`]*`/g, "")
      .matchAll(/\]\(([^)\s]+)\)/g),
  ].map(([, link]) => link);
const anchorsIn = (markdown) =>
  [...withoutCode(markdown).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
const filesUnder = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .map((name) => `${folder}/${name}`)
    .filter((path) => pattern.test(path));

const listed = readManualContents().flatMap(({ pages }) => pages.map(({ href }) => href));

test("the contents list every page of the customers' manual", () => {
  const files = filesUnder("docs/using", /(?<!README)\.md$/);
  expect(listed.map((href) => pageAt(href)?.file)).toEqual(expect.arrayContaining(files));
  expect(listed.filter((href) => !pageAt(href))).toEqual([]);
});

test("a served page links only to pages that are served too", () => {
  for (const { file, markdown } of ["/docs", ...listed].map(pageAt))
    expect(
      linksIn(markdown).filter((link) => !resolveLink(file, link)),
      file,
    ).toEqual([]);
});

test("every link in the docs leads to a file and a heading that exist", () => {
  const files = [
    "README.md",
    "sdk/README.md",
    ...filesUnder("clients", /README\.md$/),
    ...filesUnder("docs", /\.md$/),
  ];
  const broken = files.flatMap((file) =>
    linksIn(readFileSync(file, "utf8"))
      .filter((link) => !/^(\/|\w+:)/.test(link))
      .filter((link) => {
        const [path, anchor] = link.split("#");
        const target = path ? posix.join(posix.dirname(file), path) : file;
        return !existsSync(target) || (anchor && !anchorsIn(readFileSync(target, "utf8")).includes(anchor));
      })
      .map((link) => `${file}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("empty states link to pages that exist", () => {
  const sources = ["app", "components"].flatMap((folder) => filesUnder(folder, /\.tsx$/));
  const links = sources.flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(/\bdocs="([\w/-]+)/g)].map(([, name]) => `/docs/${name}`),
  );
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((href) => !pageAt(href))).toEqual([]);
});

test("examples show this server's address, and each error's docs_url leads to its heading", () => {
  applySettings({ APP_URL: "https://keys.example.org" });
  expect(pageAt("/docs").markdown).toContain('curl "https://keys.example.org/v1/scrape"');
  for (const code of Object.keys(ERROR_CODES)) {
    const { origin, pathname, hash } = new URL(errorReply(new AppError(code, "")).body.error.docs_url);
    expect(origin).toBe("https://keys.example.org");
    expect(anchorsIn(pageAt(pathname).markdown)).toContain(hash.slice(1));
  }
});

test.each([
  ["..", "operating"],
  ["../../README"],
  ["README"],
  ["clients", "..", ".."],
  ["errors", "x"],
  ["nothing"],
])("nothing else is served: %s", (...slug) => expect(readManualPage(slug)).toBeUndefined());
