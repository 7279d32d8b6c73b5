import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { installDebianPackages } from "./debian-packages.mjs";
import { findChromium } from "./find-chromium.mjs";

const succeeds = (program, ...args) => spawnSync(program, args).status === 0;

/** Installs the first of `names` that apt has. */
const aptInstall = (...names) => names.some((name) => installDebianPackages([name]));

const hasPgBouncer = () => ["pgbouncer", "/usr/sbin/pgbouncer"].some((path) => succeeds(path, "--version"));

/** The finder's tests make their repositories and archives with the real tools. By program, the package that has it. */
const ARCHIVE_TOOLS = {
  git: "git",
  xz: "xz-utils",
  bzip2: "bzip2",
  zstd: "zstd",
  zip: "zip",
  "dpkg-deb": "dpkg",
};

function installArchiveTools() {
  const isMissing = (program) => spawnSync(program, ["--help"]).error !== undefined;
  for (const [program, name] of Object.entries(ARCHIVE_TOOLS)) {
    if (isMissing(program)) aptInstall(name);
    if (isMissing(program)) console.log(`${program} is not installed, so the tests that use it will fail.`);
  }
}

async function downloadChromium() {
  const { chromium } = await import("@playwright/test");
  if (!existsSync(chromium.executablePath())) {
    spawnSync(process.execPath, ["node_modules/@playwright/test/cli.js", "install", "chromium"], {
      stdio: "inherit",
    });
  }
  if (!existsSync(chromium.executablePath()))
    throw new Error("The tests need Chromium: install it, or set CHROMIUM_PATH.");
  return chromium.executablePath();
}

/** Returns Chromium's path. */
export async function installTestTools() {
  if (!(await findChromium())) aptInstall("chromium-headless-shell", "chromium");
  if (!hasPgBouncer()) aptInstall("pgbouncer");
  if (!hasPgBouncer()) console.log("PgBouncer is not installed, so the tests that go through it will fail.");
  installArchiveTools();
  return (await findChromium()) ?? downloadChromium();
}
