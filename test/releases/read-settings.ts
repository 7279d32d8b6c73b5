import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

const withSets = (_, value) => (value instanceof Set ? [...value] : value);

/** Returns a function that tells what the code in `root` makes of some variables, with no others set. */
export async function settingsReader(root: string) {
  const folder = ["lib/base/config", "lib/config"]
    .map((path) => join(root, path))
    .find((path) => existsSync(path));
  const files = readdirSync(folder).filter((name) => name.endsWith(".ts"));
  const exported = Object.assign({}, ...(await Promise.all(files.map((name) => import(join(folder, name))))));
  const groups = Object.keys(exported).filter((name) => /^(?!define|apply|check)\w+Settings$/.test(name));

  return (variables: Record<string, string>) => {
    const before = { ...process.env };
    const cleared = Object.fromEntries(Object.keys(before).map((name) => [name, undefined]));
    exported.applySettings({ ...cleared, ...variables });
    try {
      return JSON.parse(
        JSON.stringify(Object.assign({}, ...groups.map((name) => exported[name]())), withSets),
      );
    } finally {
      exported.applySettings({
        ...Object.fromEntries(Object.keys(variables).map((name) => [name, undefined])),
        ...before,
      });
    }
  };
}
