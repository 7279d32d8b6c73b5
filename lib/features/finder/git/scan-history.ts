import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { maskKeys } from "../mask-keys";
import type { Found, ScanCollector } from "../scan-collector";
import { Git, GitError } from "./git";
import { readObjects, scanBlob } from "./read-objects";
import { traceObjects, type Origin } from "./trace-objects";

const COMMIT_TIME = /^committer .*> (\d+) [+-]\d+$/m;

interface Repository {
  git: Git;
  gitFolder: string;
  /** What goes before a path within the repository, in the report. */
  prefix: string;
}

/** Gives each object's results the path and the commit that git knows it by. Of one file's versions, the first counts. */
function attribute(results: Map<string, Found>, origins: Map<string, Origin>, repository: Repository): Found {
  const orderOf = (id: string): number => origins.get(id)?.order ?? origins.size;
  const seen = new Set<string>();
  const isFirst = (name: string): boolean => !seen.has(name) && !!seen.add(name);
  const all: Found = { findings: [], skipped: [] };
  for (const [id, { findings, skipped }] of [...results].sort(
    ([left], [right]) => orderOf(left) - orderOf(right),
  )) {
    const origin = origins.get(id);
    const name = maskKeys(origin?.path ? repository.prefix + origin.path : `${repository.gitFolder}!/${id}`);
    const renamed = <Part extends { path: string }>(part: Part): Part => ({
      ...part,
      path: name + part.path.slice(id.length),
    });
    for (const finding of findings.map(renamed)) {
      if (isFirst(finding.sha256 + finding.path))
        all.findings.push({ ...finding, ...(origin && { commit: origin.commit }) });
    }
    for (const part of skipped.map(renamed)) if (isFirst(part.reason + part.path)) all.skipped.push(part);
  }
  return all;
}

/** Scans every object, whether a branch reaches it or not. Returns why git could not give them all, if so. */
async function scanObjects(repository: Repository, collector: ScanCollector): Promise<string | null> {
  const { git, gitFolder } = repository;
  const results = new Map<string, Found>();
  const commits: { id: string; time: number }[] = [];
  let problem: string | null = null;
  try {
    for await (const object of readObjects(
      git.stream(["cat-file", "--batch-all-objects", "--batch", "--unordered", "--buffer"]),
    )) {
      const { id, type, start, content } = object;
      if (type === "commit")
        commits.push({ id, time: Number(COMMIT_TIME.exec(start.toString("latin1"))?.[1] ?? 0) });
      const isFile = type === "blob" || type === "missing";
      const found = await (isFile
        ? scanBlob(object, id, gitFolder, collector)
        : collector.search(id, content));
      if (found.findings.length + found.skipped.length > 0) results.set(id, found);
    }
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    problem = error.message;
  }

  const oldestFirst = commits.sort((left, right) => left.time - right.time).map(({ id }) => id);
  const wanted = new Set(results.keys());
  const withKeyInMessage = oldestFirst.filter((id) => wanted.delete(id));
  const origins = await traceObjects(git, oldestFirst, wanted);
  for (const commit of withKeyInMessage) origins.set(commit, { commit, path: "", order: origins.size });
  collector.add(attribute(results, origins, repository));
  return problem;
}

function isPartialClone(gitFolder: string): boolean {
  const packs = join(gitFolder, "objects", "pack");
  return existsSync(packs) && readdirSync(packs).some((name) => name.endsWith(".promisor"));
}

/** Scans the whole history of the repository that `path` is in. Throws `GitError` outside a repository. */
export async function scanHistory(path: string, collector: ScanCollector): Promise<void> {
  const folder = statSync(path).isDirectory() ? path : dirname(path);
  const git = Git.around(folder);
  const gitFolder = relative(".", resolve(folder, await git.text("rev-parse", "--git-common-dir"))) || ".";
  const root = join(folder, await git.text("rev-parse", "--show-cdup"), "./");
  const problem = await scanObjects({ git, gitFolder, prefix: root === "./" ? "" : root }, collector);
  if (problem) collector.skip(gitFolder, `not every object could be read (${problem})`);
  if (existsSync(join(gitFolder, "shallow"))) {
    collector.skip(
      gitFolder,
      "this is a shallow clone, without the older commits; run `git fetch --unshallow`",
    );
  }
  if (isPartialClone(gitFolder)) {
    collector.skip(
      gitFolder,
      "this is a partial clone, without every version of its files; clone it with no --filter",
    );
  }
}

/** Scans the objects of a `.git` folder that a walk has come upon. Says whether git gave them all. */
export async function scanGitFolder(gitFolder: string, collector: ScanCollector): Promise<boolean> {
  return (
    (await scanObjects({ git: Git.at(gitFolder), gitFolder, prefix: `${gitFolder}!/` }, collector)) === null
  );
}
