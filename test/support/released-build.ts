import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "@/lib/base/config/package-files";
import { sha256Hex } from "@/lib/base/secrets/digest";

/** Every release, oldest first. To add one, add its commit here and run `npm run release:record`. */
export const RELEASES = ["f0c1bef"];
export const LATEST_RELEASE = RELEASES.at(-1) as string;

// One folder for each working tree, since a release borrows that tree's packages.
const CACHE = join(tmpdir(), `hypedata-releases-${sha256Hex(packagePath()).slice(0, 8)}`);

const lockedPackages = (folder: string) =>
  JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8")).packages;

/** True if the working tree has installed every package of the release, at the same version. */
function canSharePackages(folder: string) {
  const ours = lockedPackages(packagePath());
  return Object.entries<{ version?: string }>(lockedPackages(folder)).every(
    ([path, { version }]) => path === "" || ours[path]?.version === version,
  );
}

function checkOut(commit: string, folder: string) {
  mkdirSync(CACHE, { recursive: true, mode: 0o755 });
  const partial = mkdtempSync(`${folder}-`);
  try {
    execFileSync("git", ["archive", "--output", join(partial, "source.tar"), commit], { cwd: packagePath() });
  } catch (cause) {
    rmSync(partial, { recursive: true });
    throw new Error(`This needs the commit ${commit}: run it in a full clone of the repository.`, { cause });
  }
  mkdirSync(join(partial, "source"));
  execFileSync("tar", ["-xf", "../source.tar"], { cwd: join(partial, "source") });
  if (!existsSync(folder)) renameSync(join(partial, "source"), folder);
  rmSync(partial, { recursive: true });
}

/**
 * Checks out a released commit into a temporary folder that is kept between runs, and builds its server (the `api` and
 * `worker` roles and the commands, not the dashboard). `main` is the file to run with Node in place of `hypedata`.
 */
export function buildRelease(commit = LATEST_RELEASE) {
  const folder = join(CACHE, commit);
  if (!existsSync(folder)) checkOut(commit, folder);
  const packages = join(folder, "node_modules");
  if (!existsSync(join(packages, ".own"))) {
    // The working tree may have changed its packages since the link was made.
    rmSync(packages, { recursive: true, force: true });
    if (canSharePackages(folder)) symlinkSync(packagePath("node_modules"), packages, "junction");
  }
  const isShared = existsSync(packages);
  // Installs the release's own packages if there are none, and does nothing when all is built.
  execFileSync(process.execPath, ["scripts/build.mjs", "server"], { cwd: folder, stdio: ["ignore", 2, 2] });
  if (!isShared) mkdirSync(join(packages, ".own"));
  const main = ["dist/edges/cli/main.process.js", "dist/cli/main.process.js"]
    .map((path) => join(folder, path))
    .find((path) => existsSync(path));
  if (!main) throw new Error(`The build of ${commit} has no command.`);
  return { commit, folder, main };
}

export type ReleasedBuild = ReturnType<typeof buildRelease>;
