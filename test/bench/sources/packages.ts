import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "@/lib/base/config/package-files";
import { tgz, zip, type Files } from "@/test/support/finder/archives";

/** Unpacked sizes, and the share of each source's files that has each. The shares are assumed, not measured. */
const SIZES = [30e3, 150e3, 800e3, 4e6, 20e6];
const SHARES = {
  npm: [0.35, 0.3, 0.2, 0.12, 0.03],
  pypi: [0.2, 0.3, 0.25, 0.15, 0.1],
  rubygems: [0.45, 0.35, 0.15, 0.04, 0.01],
};
/** Larger packages repeat an archive of this size. */
const UNIT_BYTES = 800e3;

function realFiles(bytes: number): Files {
  const folder = packagePath("node_modules/eslint/lib/rules");
  const files: Files = {};
  for (const name of readdirSync(folder).filter((each) => each.endsWith(".js"))) {
    if (bytes <= 0) break;
    bytes -= (files[`package/${name}`] = readFileSync(join(folder, name))).length;
  }
  return files;
}

/** Returns a maker of packages: real source code, in a size drawn with `chance`, with `extra` files at the end. */
export async function preparePackages() {
  const sized = (archive: (files: Files) => Buffer | Promise<Buffer>) =>
    Promise.all(
      SIZES.map(async (size) => {
        const unit = await archive(realFiles(Math.min(size, UNIT_BYTES)));
        return Buffer.concat(Array(Math.ceil(size / UNIT_BYTES)).fill(unit));
      }),
    );
  const [tarballs, wheels] = [await sized(tgz), await sized(zip)];
  return async (source: keyof typeof SHARES, chance: number, extra?: Files): Promise<Buffer> => {
    const index = SHARES[source].findIndex((share) => (chance -= share) < 0);
    const [archives, archive] = source === "pypi" ? [wheels, zip] : [tarballs, tgz];
    return extra ? Buffer.concat([archives.at(index), await archive(extra)]) : archives.at(index);
  };
}
