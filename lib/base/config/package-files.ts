import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** A path inside the package, wherever it is installed and whichever bundle this code runs from. */
export function packagePath(...parts: string[]): string {
  let root = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(/* turbopackIgnore: true */ root, "bin", "hypedata.mjs"))) {
    if (dirname(root) === root) throw new Error("This file is outside the hypedata package.");
    root = dirname(root);
  }
  return join(/* turbopackIgnore: true */ root, ...parts);
}

/** The runnable form of a worker thread's or child process's source file, such as `lib/a/b.worker.ts`. */
export function builtFile(source: `lib/${string}.${"worker" | "process"}.ts`): string {
  return packagePath(source.replace(/^lib/, "dist").replace(/\.ts$/, ".js"));
}

/** False in an installed package, which comes built and has no sources. */
export function isCheckout(): boolean {
  return existsSync(packagePath("scripts", "build.mjs"));
}
