import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import {
  compressible,
  COMPRESSORS,
  GIT_ENVIRONMENT,
  makeRepository,
  tempFolder,
  writeFiles,
} from "@/test/support/finder/real-tools";
import { digestOf, sampleKey } from "@/test/support/finder/samples";

const key = sampleKey();
const home = mkdtempSync(join(tmpdir(), "hypedata-scan-package-"));
const env = { ...GIT_ENVIRONMENT, PATH: `${join(home, "node_modules/.bin")}:${process.env.PATH}` };
const scan = (cwd: string, ...args: string[]) =>
  spawnSync("hypedata-scan", args, { cwd, env, input: "", encoding: "utf8" });
let packed;

// As a customer gets it: packed, and installed away from this checkout and its libraries.
beforeAll(() => {
  const npm = (cwd: string, ...args: string[]) =>
    execFileSync("npm", [...args, "--offline", "--no-audit", "--cache", join(home, ".cache")], {
      cwd,
      encoding: "utf8",
      stdio: "pipe",
    });
  execFileSync(process.execPath, ["scan/build.mjs"]);
  [packed] = JSON.parse(npm("scan", "pack", "--ignore-scripts", "--json", "--pack-destination", home));
  writeFiles(home, { "package.json": "{}" });
  npm(home, "install", `./${packed.filename}`);
});
afterAll(() => rmSync(home, { recursive: true }));

test("it is under 2 MB and installs nothing else", () => {
  expect(packed.unpackedSize).toBeLessThan(2_000_000);
  expect(readdirSync(join(home, "node_modules")).filter((name) => !name.startsWith("."))).toEqual([
    "@hypedata",
  ]);
});

test("every decoder works from the package", () => {
  const files = Object.entries(COMPRESSORS).map(([name, compress]) => [name, compress(compressible(key))]);
  const { status, stdout } = scan(tempFolder(Object.fromEntries(files)), ".", "--json");
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { findings: files.map(() => ({ sha256: digestOf(key) })), skipped: [] },
  ]);
});

test("the documented hook stops a commit that has a key, also with `commit -a`, and lets a clean one through", () => {
  const { folder, commit } = makeRepository();
  commit({ "app.env": "KEY=" });
  const hook = /```sh\n(#!\/bin\/sh\n.*?)```/s.exec(readFileSync("docs/using/scanning.md", "utf8"))[1];
  writeFiles(folder, { ".git/hooks/pre-commit": hook.replace("npx --no -- ", ""), "app.env": `KEY=${key}` });
  chmodSync(join(folder, ".git/hooks/pre-commit"), 0o755);
  const commitAll = () =>
    spawnSync("git", ["commit", "-am", "Configure"], { cwd: folder, env, encoding: "utf8" });
  expect(commitAll()).toMatchObject({ status: 1, stderr: expect.stringContaining("app.env:1: live key") });
  writeFiles(folder, { "app.env": "KEY=from the environment" });
  expect(commitAll().status).toBe(0);
});

test("SARIF places each key and each unread file, and holds no secret", () => {
  const { folder, commit } = makeRepository();
  const id = commit({ "my app/a.env": `\n${key}`, "b.7z": Buffer.from("377abcaf271c", "hex") });
  const { status, stdout } = scan(folder, "--history", "--sarif");
  const { version, runs } = JSON.parse(stdout);
  const at = (uri, startLine) => [{ physicalLocation: { artifactLocation: { uri }, region: { startLine } } }];
  expect([status, version, stdout.includes(key)]).toEqual([1, "2.1.0", false]);
  expect(runs[0].results).toMatchObject([
    {
      ruleId: "live-key",
      locations: at("my%20app/a.env", 2),
      message: { text: expect.stringContaining(id) },
    },
    { ruleId: "not-fully-read", level: "warning", locations: at("b.7z", 1) },
  ]);
});

test("empty input is listed as skipped, and fails with --strict", () => {
  const { status, stdout } = scan(home, "-", "--strict");
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/^stdin: not fully read: it was empty.*No keys found in what/s),
  ]);
});

test("outside a repository, --staged is a usage error and not a clean pass", () => {
  expect(scan(tempFolder(), "--staged")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^hypedata-scan: git says: not a git repository.*\n$/),
  });
});
