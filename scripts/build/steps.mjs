import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { bundleServer } from "./bundle-server.mjs";
import { listFiles, ROOT, whenChanged } from "./stamp.mjs";

const DASHBOARD_SOURCES = ["app", "components", "lib", "public", "sdk/src", "package-lock.json", "proxy.ts"];
const DASHBOARD_CONFIG = [
  "instrumentation-client.ts",
  "next.config.mjs",
  "postcss.config.mjs",
  "tailwind.config.ts",
];
const NOT_IN_DASHBOARD = /^lib\/edges\/(cli|server)\//;
const NO_TELEMETRY = { NEXT_TELEMETRY_DISABLED: "1", CHECKPOINT_DISABLE: "1" };

/** Shows the program's output only if it fails, and never on stdout, which belongs to the command. */
function run(doing, program, args, { env, shell } = {}) {
  console.error(`${doing}…`);
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd: ROOT,
    env: { ...process.env, ...NO_TELEMETRY, ...env },
    encoding: "utf8",
    maxBuffer: Infinity,
    shell,
  });
  if (status !== 0) throw new Error(`${doing} failed.\n${error?.message ?? stdout + stderr}`);
}

function isInstalled() {
  const read = (path) =>
    existsSync(join(ROOT, path)) ? JSON.parse(readFileSync(join(ROOT, path), "utf8")) : {};
  const { packages } = read("package-lock.json");
  return Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies })
    .map((name) => `node_modules/${name}`)
    .every((path) => read(`${path}/package.json`).version === packages[path].version);
}

function installPackages() {
  if (isInstalled()) return;
  // The last three undo what a surrounding `npm install --global` or `npm pack --dry-run` passes down.
  const args = [
    "ci",
    "--include=dev",
    "--no-audit",
    "--no-fund",
    "--ignore-scripts",
    "--global=false",
    "--dry-run=false",
    `--prefix=.`,
  ];
  run("Installing packages", "npm", args, { shell: process.platform === "win32" });
}

function generatePrismaClient() {
  return whenChanged("lib/base/db/generated/.stamp", listFiles("prisma/schema", "package-lock.json"), () =>
    run(
      "Generating the database client",
      process.execPath,
      ["node_modules/prisma/build/index.js", "generate"],
      {
        // Generating needs no schema engine, but Prisma downloads one unless it is shown an executable.
        env: { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath },
      },
    ),
  );
}

export async function buildServer() {
  installPackages();
  await generatePrismaClient();
  await bundleServer();
}

export async function buildDashboard() {
  const inputs = listFiles(...DASHBOARD_SOURCES, ...DASHBOARD_CONFIG).filter(
    (file) => !NOT_IN_DASHBOARD.test(file),
  );
  await whenChanged(".next/.stamp", inputs, () =>
    run("Building the dashboard", process.execPath, ["node_modules/next/dist/bin/next", "build"], {
      env: { NODE_ENV: "production" },
    }),
  );
}
