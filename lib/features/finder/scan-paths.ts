import {
  createReadStream,
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { sep } from "node:path";
import type { Source } from "./read-source";
import { describeFailure, type ScanCollector } from "./scan-collector";

export const STANDARD_INPUT = "-";
const SMALL_FILE_BYTES = 256 * 1024;
const GIT_FOLDER_ENTRIES = ["HEAD", "objects", "refs"];
/** A loose object or a pack, by its path below a git folder. */
const GIT_OBJECT_FILE =
  /^(.*)[\\/]objects[\\/](?:[\da-f]{2}[\\/](?:[\da-f]{38}|[\da-f]{62})|pack[\\/][^\\/]+\.pack)$/s;

/** Scans files, folders and standard input, each file once. Names are bytes, as they need not be UTF-8. */
export async function scanPaths(paths: string[], collector: ScanCollector): Promise<void> {
  const walk = new Walk(collector);
  for (const path of new Set(paths)) {
    if (path === STANDARD_INPUT) await walk.pipe("stdin", process.stdin);
    else await walk.argument(Buffer.from(path));
  }
  await walk.followLinks();
}

class Walk {
  private readonly visited = new Set<string>();
  private readonly links: Buffer[] = [];
  /** The real paths of the git folders whose objects git has given us. */
  private readonly readThroughGit = new Set<string>();

  constructor(private readonly collector: ScanCollector) {}

  /** What is named outright is read whatever it is: a link, or a pipe such as `<(git show)`. */
  async argument(path: Buffer): Promise<void> {
    await this.attempt(path, async () => {
      const stats = statSync(path);
      if (stats.isDirectory()) await this.folder(path, realPathOf(path));
      else if (stats.isFile()) await this.file(path, realPathOf(path));
      else await this.pipe(String(path), createReadStream(path));
    });
  }

  /** Comes last, so that a file is reported under its own name, and a link back into the tree adds nothing. */
  async followLinks(): Promise<void> {
    for (const path of this.links) {
      await this.attempt(path, async () => {
        await this.search(String(path), readlinkSync(path));
        const real = realPathOf(path);
        if (this.visited.has(real)) return;
        if (statSync(path).isFile()) await this.file(path, real);
        else this.skip(path, "links out of the scanned folders; name it to scan it");
      });
    }
  }

  /** A pipe with nothing in it most often means that the command before it failed. */
  async pipe(path: string, source: Source): Promise<void> {
    const before = this.collector.result.bytes;
    const found = await this.collector.read(path, source);
    this.collector.add(found);
    if (this.collector.result.bytes === before && found.skipped.length === 0) {
      this.collector.skip(path, "it was empty; the command that writes to it may have failed");
    }
  }

  private async folder(path: Buffer, real: string): Promise<void> {
    if (!this.isFirstVisit(real)) return;
    // Latin-1 carries any bytes through a string unchanged.
    const entries = readdirSync(path, { withFileTypes: true, encoding: "latin1" });
    // The name of any other folder is searched as part of its files' paths.
    if (entries.length === 0) await this.search(String(path), "");
    if (GIT_FOLDER_ENTRIES.every((wanted) => entries.some(({ name }) => name === wanted)))
      await this.gitFolder(path, real);
    for (const entry of entries.sort((left, right) => (left.name < right.name ? -1 : 1))) {
      const child = Buffer.from(childOf(path.toString("latin1"), entry.name), "latin1");
      await this.attempt(child, async () => {
        if (entry.isDirectory()) await this.folder(child, childOf(real, entry.name));
        else if (entry.isFile()) await this.file(child, childOf(real, entry.name));
        else if (entry.isSymbolicLink()) this.links.push(child);
        else this.skip(child, "is a pipe, a socket or a device");
      });
    }
  }

  private async file(path: Buffer, real: string): Promise<void> {
    if (!this.isFirstVisit(real) || this.wasReadThroughGit(real)) return;
    const isSmall = statSync(path).size <= SMALL_FILE_BYTES;
    const source = isSmall ? readFileSync(path) : createReadStream(path, { highWaterMark: SMALL_FILE_BYTES });
    this.collector.add(await this.collector.read(String(path), source));
  }

  private async search(path: string, source: Source): Promise<void> {
    this.collector.add(await this.collector.search(path, source));
  }

  /** Git names each key's commit and path. If it is missing or fails, the object files are opened like any others. */
  private async gitFolder(path: Buffer, real: string): Promise<void> {
    const { scanGitFolder } = await import("./git/scan-history");
    if (await scanGitFolder(String(path).replace(/(?<=.)[\\/]$/, ""), this.collector))
      this.readThroughGit.add(real);
  }

  private wasReadThroughGit(real: string): boolean {
    const gitFolder = this.readThroughGit.size > 0 && GIT_OBJECT_FILE.exec(real)?.[1];
    if (!gitFolder || !this.readThroughGit.has(gitFolder)) return false;
    // Git ignores a pack that has no index.
    return !real.endsWith(".pack") || existsSync(Buffer.from(real.replace(/pack$/, "idx"), "latin1"));
  }

  private async attempt(path: Buffer, step: () => Promise<void>): Promise<void> {
    try {
      await step();
    } catch (error) {
      this.skip(path, describeFailure(error));
    }
  }

  private skip(path: Buffer, reason: string): void {
    this.collector.skip(String(path), reason);
  }

  private isFirstVisit(real: string): boolean {
    if (this.visited.has(real)) return false;
    this.visited.add(real);
    return true;
  }
}

function realPathOf(path: Buffer): string {
  return realpathSync.native(path, "latin1");
}

function childOf(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}
