import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { packagePath } from "@/lib/base/config/package-files";

/** Resolves to what the program printed, and fails with it unless it exits 0. */
export async function run(program, args, { cwd, env = {} }) {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
  const { stdout } = await promisify(execFile)(program, args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout ?? ""}`);
  });
  return stdout;
}

/** Packaging leaves files behind, so it works on a copy. */
export function copySource(client, folder) {
  const source = join(folder, "source");
  cpSync(packagePath("clients", client), source, { recursive: true });
  return source;
}

export const driverPath = (name) => packagePath("test/clients/drivers", name);

/** A README's examples are one program, since a later one goes on from an earlier one. */
export function readmeProgram(client) {
  const readme = readFileSync(packagePath("clients", client, "README.md"), "utf8");
  return [...readme.matchAll(/^```\w+\n(.*?)^```$/gms)].map(([, code]) => code).join("\n\n");
}

export function saveFile(folder, name, text) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}
