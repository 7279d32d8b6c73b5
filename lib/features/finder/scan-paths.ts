import { createReadStream, readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { sep } from "node:path";
import { getSystemErrorMap } from "node:util";
import { findKeys } from "./find-keys";
import type { FindResult } from "./finding";
import type { FinderLimits } from "./limits";
import { maskKeys } from "./mask-keys";
import type { Source } from "./read-source";
import { SOURCE_FAILED } from "./scan";

export const STANDARD_INPUT = "-";
const SMALL_FILE_BYTES = 256 * 1024;

export interface ScanTotals {
  files: number;
  bytes: number;
}

export interface PathsOptions {
  limits?: Partial<FinderLimits>;
  onProgress?: (totals: ScanTotals) => void;
}

export type PathsResult = Omit<FindResult, "sourceError"> & ScanTotals;

/** Scans files, folders and standard input, each file once. Names are bytes, as they need not be UTF-8. */
export async function scanPaths(paths: string[], options: PathsOptions = {}): Promise<PathsResult> {
  const walk = new Walk(options);
  for (const path of new Set(paths)) {
    if (path === STANDARD_INPUT) await walk.read("stdin", process.stdin);
    else await walk.argument(Buffer.from(path));
  }
  await walk.followLinks();
  return walk.result;
}

/** Why the system refused, without the path that its own message repeats unmasked. */
function describeFailure(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? maskKeys(message);
}

class Walk {
  readonly result: PathsResult = { findings: [], skipped: [], files: 0, bytes: 0 };
  private readonly visited = new Set<string>();
  private readonly links: Buffer[] = [];

  constructor(private readonly options: PathsOptions) {}

  /** What is named outright is read whatever it is: a link, or a pipe such as `<(git show)`. */
  async argument(path: Buffer): Promise<void> {
    await this.attempt(path, async () => {
      const stats = statSync(path);
      if (stats.isDirectory()) await this.folder(path, realPathOf(path));
      else if (stats.isFile()) await this.file(path, realPathOf(path));
      else await this.read(String(path), createReadStream(path));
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

  async read(path: string, source: Source): Promise<void> {
    const before = this.result.bytes;
    this.result.files++;
    await this.search(path, source, (bytesRead) => {
      this.result.bytes = before + bytesRead;
      this.options.onProgress?.(this.result);
    });
  }

  private async folder(path: Buffer, real: string): Promise<void> {
    if (!this.isFirstVisit(real)) return;
    // Latin-1 carries any bytes through a string unchanged.
    const entries = readdirSync(path, { withFileTypes: true, encoding: "latin1" });
    // The name of any other folder is searched as part of its files' paths.
    if (entries.length === 0) await this.search(String(path), "");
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
    if (!this.isFirstVisit(real)) return;
    const isSmall = statSync(path).size <= SMALL_FILE_BYTES;
    await this.read(
      String(path),
      isSmall ? readFileSync(path) : createReadStream(path, { highWaterMark: SMALL_FILE_BYTES }),
    );
  }

  private async search(path: string, source: Source, onRead?: (bytesRead: number) => void): Promise<void> {
    const { findings, skipped, sourceError } = await findKeys(source, {
      path,
      limits: this.options.limits,
      onProgress: ({ bytesRead }) => onRead?.(bytesRead),
    });
    this.result.findings.push(...findings);
    for (const part of skipped) {
      this.result.skipped.push(
        part.reason === SOURCE_FAILED ? { ...part, reason: describeFailure(sourceError) } : part,
      );
    }
  }

  private async attempt(path: Buffer, step: () => Promise<void>): Promise<void> {
    try {
      await step();
    } catch (error) {
      this.skip(path, describeFailure(error));
    }
  }

  private skip(path: Buffer, reason: string): void {
    this.result.skipped.push({ path: maskKeys(String(path)), reason });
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
