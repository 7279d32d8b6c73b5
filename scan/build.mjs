// Bundles the server's finder and its libraries into dist/, so that the package installs nothing else.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DIST = join(ROOT, "scan/dist");

rmSync(DIST, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: ROOT,
  entryPoints: ["scan/main.ts"],
  outdir: DIST,
  bundle: true,
  // Each decoder is a file of its own, loaded when its format is first met.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // The CommonJS libraries in the bundle call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
  metafile: true,
  logLevel: "error",
});

/** A bundled library's licence has to travel with it. */
function notice(folder) {
  const read = (name) => readFileSync(join(ROOT, folder, name), "utf8");
  const { name, version, license } = JSON.parse(read("package.json"));
  const texts = readdirSync(join(ROOT, folder))
    .filter((file) => /^licen[cs]e/i.test(file))
    .map(read);
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

const libraries = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
writeFileSync(join(DIST, "THIRD-PARTY-NOTICES.txt"), [...new Set(libraries)].map(notice).join("\n\n---\n\n"));
