import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "@/lib/base/config/package-files";
import { driverPath, run } from "../tools";

/** ESLint, tsc and `npm test` cover its style, its types and its README. */
export const node = {
  name: "Node",
  async install(cwd) {
    const packed = await run("npm", ["pack", "--silent", "--pack-destination", cwd, "./sdk"], {
      cwd: packagePath(),
    });
    writeFileSync(join(cwd, "package.json"), "{}");
    await run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", `./${packed.trim()}`], {
      cwd,
    });
    copyFileSync(driverPath("node.mjs"), join(cwd, "driver.mjs"));
    return { driver: { program: process.execPath, args: ["driver.mjs"], cwd } };
  },
};
