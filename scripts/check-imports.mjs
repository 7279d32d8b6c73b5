// Checks the rules in .dependency-cruiser.mjs, then looks for cycles among the folders of lib/.
import { cruise, format } from "dependency-cruiser";
import extractTsConfig from "dependency-cruiser/config-utl/extract-ts-config";
import config from "../.dependency-cruiser.mjs";

const FOLDER = /^lib\/\w+\/[^/]+/;

/** dependency-cruiser's own folder rule also counts a folder and its subfolders as a cycle, so it is not used. */
function findFolderCycles(modules) {
  const imports = new Map();
  for (const { source, dependencies } of modules) {
    for (const { resolved } of dependencies) {
      const [from, to] = [source, resolved].map((path) => FOLDER.exec(path)?.[0]);
      if (!from || !to || from === to) continue;
      imports.set(from, (imports.get(from) ?? new Map()).set(to, `${source} → ${resolved}`));
    }
  }
  const cycles = [];
  const finished = new Set();
  const visit = (folder, trail) => {
    const start = trail.findIndex((step) => step.folder === folder);
    if (start >= 0) cycles.push(trail.slice(start).map((step) => step.example));
    if (start >= 0 || finished.has(folder)) return;
    for (const [to, example] of imports.get(folder) ?? []) visit(to, [...trail, { folder, example }]);
    finished.add(folder);
  };
  for (const folder of imports.keys()) visit(folder, []);
  return cycles;
}

const { output } = await cruise(
  ["app", "components", "lib", "sdk/src"],
  { ...config.options, validate: true, ruleSet: config },
  undefined,
  { tsConfig: extractTsConfig("tsconfig.json") },
);
const report = await format(output, { outputType: "err-long" });
console.log(report.output.trim());
const cycles = findFolderCycles(output.modules);
for (const cycle of cycles) console.log(`These imports make a cycle among folders:\n  ${cycle.join("\n  ")}`);
process.exitCode = report.exitCode > 0 || cycles.length > 0 ? 1 : 0;
