import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, test } from "vitest";
import { tgz, type Files } from "@/test/support/finder/archives";
import { base64, digestOf, noise, sampleKey } from "@/test/support/finder/samples";

const BIN = fileURLToPath(new URL("../../../../bin/hypedata.mjs", import.meta.url));
const [live, testKey] = [sampleKey(0), sampleKey(1, "test")];
const idOf = (token: string) => `key_${token.slice(8, 14)}`;

let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "hypedata-scan-"))));
afterEach(() => rmSync(folder, { recursive: true }));

function write(files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

function scan(args: string[], input?: Buffer) {
  // Settings that would stop any command that read them.
  const env = {
    ...process.env,
    DATABASE_URL: "not a database",
    PORT: "none",
    DATA_DIR: join(folder, "data"),
  };
  return spawnSync(process.execPath, [BIN, "scan", ...args], { cwd: folder, env, input, encoding: "utf8" });
}

function scanJson(args: string[], input?: Buffer) {
  const { status, stdout } = scan([...args, "--json"], input);
  return { status, ...JSON.parse(stdout) };
}

test("finds the keys in a real npm pack tarball", () => {
  const sourceMap = base64(JSON.stringify({ sourcesContent: [`// é\nconst key = "${testKey}";`] }));
  const longPath = `${"deep/".repeat(40)}${"n".repeat(120)}.js`;
  write({
    "package.json": JSON.stringify({ name: "sample", version: "1.0.0" }),
    [longPath]: `\n\nexport const key = "${live}";`,
    "bundle.js": `run();\n//# sourceMappingURL=data:application/json;base64,${sourceMap}`,
  });
  execFileSync("npm", ["pack", "--offline", "--silent", "--cache", join(folder, ".cache")], { cwd: folder });
  const { status, findings, skipped } = scanJson(["sample-1.0.0.tgz"]);
  expect({ status, skipped }).toEqual({ status: 1, skipped: [] });
  expect(findings.sort((a, b) => a.line - b.line)).toMatchObject([
    {
      key_id: idOf(testKey),
      sha256: digestOf(testKey),
      path: "sample-1.0.0.tgz!/package/bundle.js",
      line: 2,
    },
    { key_id: idOf(live), sha256: digestOf(live), path: `sample-1.0.0.tgz!/package/${longPath}`, line: 3 },
  ]);
});

test("a clean folder exits 0 and needs no database or data folder", () => {
  write({ "a.txt": "hd_live_your_key_here", empty: "" });
  expect(scan(["."])).toMatchObject({
    status: 0,
    stdout: "No keys found. Scanned 2 files, 21 bytes.\n",
    stderr: "",
  });
  expect(existsSync(join(folder, "data"))).toBe(false);
});

test("walks hidden folders, node_modules and names, each file once", () => {
  write({
    "app/.git/config": live,
    "app/node_modules/x/big.bin": Buffer.concat([noise(400_000), Buffer.from(live)]),
  });
  mkdirSync(join(folder, "app", testKey));
  writeFileSync(Buffer.concat([Buffer.from(join(folder, "app/z")), Buffer.of(0xff)]), live);
  const { findings, skipped } = scanJson(["app/", "app/.git/config"]);
  expect(skipped).toEqual([]);
  expect(findings.map(({ path }) => path)).toEqual([
    "app/.git/config",
    `app/${testKey.slice(0, 14)}…`,
    "app/node_modules/x/big.bin",
    "app/z\ufffd",
  ]);
});

test("links neither loop nor repeat a file, and what cannot be read is listed", () => {
  write({ "app/real": live, "outside/file": testKey });
  const links = {
    again: "real",
    broken: "gone",
    file: "../outside/file",
    folder: "../outside",
    loop: ".",
    self: "self",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, "app", name));
  execFileSync("mkfifo", [join(folder, "app/pipe")]);
  const { findings, skipped } = scanJson(["app"]);
  expect(findings.map(({ path }) => path)).toEqual(["app/real", "app/file"]);
  expect(skipped).toEqual([
    { path: "app/pipe", reason: "is a pipe, a socket or a device" },
    { path: "app/broken", reason: "no such file or directory" },
    { path: "app/folder", reason: expect.stringContaining("links out") },
    { path: "app/self", reason: expect.stringContaining("symbolic links") },
  ]);
});

test("reads an archive from standard input", async () => {
  const result = scanJson(["-"], await tgz({ ".env": `\nKEY=${live}` }));
  expect(result).toMatchObject({ status: 1, findings: [{ path: "stdin!/.env", line: 2 }] });
});

test("the report masks keys and disarms file names", () => {
  write({ "a\x1b[2J\n.env": `KEY=${base64(live)}` });
  const { status, stdout } = scan(["."]);
  expect(status).toBe(1);
  expect(stdout.split("\n").slice(0, 4)).toEqual([
    `./a\\u001b[2J\\u000a.env:1: live key ${idOf(live)} (base64)`,
    `    KEY=${live.slice(0, 14)}…==`,
    "",
    "Found 1 key. Scanned 1 file, 60 bytes.",
  ]);
});

test("a partial scan says so, and fails only with --strict", () => {
  write({ bomb: gzipSync(Buffer.alloc(3_000_000)) });
  const args = ["bomb", "--max-inflated", "0.001"];
  expect(scan(args)).toMatchObject({ status: 0, stdout: expect.stringContaining("The scan is partial") });
  expect(scanJson([...args, "--strict"])).toMatchObject({
    status: 1,
    findings: [],
    skipped: [{ path: "bomb" }],
  });
});

test.each([
  [[".", live], `no such file or folder: ${live.slice(0, 14)}…`],
  [[], "path"],
  [[".", "--max-inflated", "lots"], "above zero"],
])("%# a usage error exits 2 with one line", (args, cause) => {
  const { status, stdout, stderr } = scan(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr.trim().split("\n")).toEqual([expect.stringContaining(cause)]);
});
