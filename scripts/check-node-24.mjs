// A short check on Node 24, which is what new users have: the server starts on the embedded database and charges a
// request, and the parts that lean most on Node's own modules pass their tests.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { ROOT } from "./build/stamp.mjs";

const TESTS = ["test/integration/faults/restore.test.ts", "test/unit/base"];

/** npm ships Node's binary as a package for each platform. */
function installNode24() {
  const name = `node-${process.platform === "darwin" && process.arch === "arm64" ? "bin-darwin" : process.platform}-${process.arch}`;
  const folder = join(ROOT, "node_modules/.cache/node-24");
  const node = join(folder, "node_modules", name, "bin/node");
  if (!existsSync(node)) {
    const flags = ["--prefix", folder, "--no-save", "--no-audit", "--no-fund", "--ignore-scripts"];
    execFileSync("npm", ["install", ...flags, `${name}@24`], { stdio: "inherit" });
  }
  return node;
}

const node = process.versions.node.startsWith("24.") ? process.execPath : installNode24();
console.log(`Checking on Node ${String(execFileSync(node, ["--version"])).trim()}…`);
const { status } = spawnSync(node, ["node_modules/vitest/vitest.mjs", "run", "--reporter=dot", ...TESTS], {
  cwd: ROOT,
  env: { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH },
  stdio: "inherit",
});
process.exitCode = status === 0 ? 0 : 1;
