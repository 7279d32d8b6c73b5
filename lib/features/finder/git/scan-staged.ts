import { statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { ScanCollector } from "../scan-collector";
import { Git, nulSeparated } from "./git";
import { readObjects, scanBlob } from "./read-objects";

/** A submodule's entry names a commit of another repository. */
const SUBMODULE_MODE = "160000";

/**
 * Scans the files in git's index, which is what the next commit will hold: those at or under `path`, or with no path
 * all of the repository's. Throws `GitError` outside a repository.
 */
export async function scanStaged(path: string | undefined, collector: ScanCollector): Promise<void> {
  const isFile = path !== undefined && !statSync(path).isDirectory();
  const folder = isFile ? dirname(path) : (path ?? ".");
  const selection = isFile ? `:(literal)${basename(path)}` : path === undefined ? ":/" : ".";
  const git = Git.around(folder);
  const gitFolder = resolve(folder, await git.text("rev-parse", "--git-common-dir"));

  const files: { id: string; name: string }[] = [];
  for await (const entry of nulSeparated(git.stream(["ls-files", "--stage", "-z", "--", selection]))) {
    const [, mode, id = "", name = ""] = /^(\d+) (\w+) \d\t(.*)$/s.exec(entry) ?? [];
    if (mode !== SUBMODULE_MODE) files.push({ id, name: join(folder, name) });
  }
  if (path !== undefined && files.length === 0)
    return collector.skip(path, "git's index has nothing at this path");

  const names = files.map(({ name }) => name).values();
  for await (const blob of readObjects(
    git.stream(["cat-file", "--batch"], files.map(({ id }) => `${id}\n`).join("")),
  )) {
    collector.add(await scanBlob(blob, names.next().value ?? blob.id, gitFolder, collector));
  }
}
