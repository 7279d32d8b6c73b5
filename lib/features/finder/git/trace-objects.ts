import { GitError, nulSeparated, type Git } from "./git";

export interface Origin {
  commit: string;
  /** Within the repository. Empty for a commit itself. */
  path: string;
  /** Lower for what came earlier. */
  order: number;
}

/**
 * The first of `commits` that added each of the `wanted` blobs and trees, and under which path. An object that no
 * commit holds, such as one that was staged and never committed, is left out.
 */
export async function traceObjects(
  git: Git,
  commits: string[],
  wanted: Set<string>,
): Promise<Map<string, Origin>> {
  const origins = new Map<string, Origin>();
  if (wanted.size === 0) return origins;
  // With -c, a merge lists only what none of its parents has, which is what resolving its conflicts added.
  const args = [
    "diff-tree",
    "--stdin",
    "-r",
    "-t",
    "-c",
    "--root",
    "--raw",
    "--no-abbrev",
    "--no-renames",
    "-z",
  ];
  const fields = nulSeparated(git.stream(args, commits.map((id) => `${id}\n`).join("")));
  let commit = "";
  try {
    for await (const field of fields) {
      if (!field.startsWith(":")) {
        commit = field;
        continue;
      }
      // Modes, the old ids, the new id and a status. The path is the next field.
      const id = field.split(" ").at(-2) ?? "";
      const path = (await fields.next()).value ?? "";
      if (wanted.has(id) && !origins.has(id)) origins.set(id, { commit, path, order: origins.size });
      if (origins.size === wanted.size) break;
    }
  } catch (error) {
    // The keys have been found. Those that git cannot place are reported by their object's id.
    if (!(error instanceof GitError)) throw error;
  }
  return origins;
}
