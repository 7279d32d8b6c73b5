import type { FindResult } from "./finding";
import type { FinderLimits } from "./limits";
import type { LocatedKey } from "./text/locate-keys";

const MAX_SKIPPED = 1000;
export const SOURCE_FAILED = "could not be read to its end";

/** One decoder's part of the memory limit. */
export interface MemoryShare {
  /** States how much the decoder holds now, and says whether all of them together are within the limit. */
  hold(bytes: number): boolean;
}

/** What one call of the finder has found and spent, shared by every level of nesting. */
export class Scan {
  readonly result: FindResult = { findings: [], skipped: [] };
  entries = 0;
  /** Once set, every stream ends early, so that each level finishes with the bytes it already holds. */
  stopped = false;
  inflatedBytes = 0;
  private decoderBytes = 0;
  private readonly seen = new Set<string>();

  constructor(
    private readonly path: string,
    readonly limits: FinderLimits,
  ) {}

  found(key: LocatedKey, path: string, line: () => number, context: () => string): void {
    const { keyId, digest: sha256, mode, encoding } = key;
    if (this.seen.has(sha256 + path)) return;
    const { maxFindings } = this.limits;
    if (this.seen.size >= maxFindings) return this.stop(`holds more than ${maxFindings} keys`);
    this.seen.add(sha256 + path);
    this.result.findings.push({ keyId, sha256, mode, path, line: line(), encoding, context: context() });
  }

  skip(path: string, reason: string): void {
    const { skipped } = this.result;
    // After a stop or a failed read everything looks cut short, which says nothing about the archive.
    if (this.stopped || this.result.sourceError || skipped.length > MAX_SKIPPED) return;
    if (skipped.length < MAX_SKIPPED) skipped.push({ path, reason });
    else skipped.push({ path: this.path, reason: `more than ${MAX_SKIPPED} parts could not be read` });
  }

  /** Counts an archive entry, and says whether to go on. */
  admitEntry(): boolean {
    const { maxEntries } = this.limits;
    if (++this.entries > maxEntries) this.stop(`holds more than ${maxEntries} entries`);
    return !this.stopped;
  }

  countInflated(bytes: number): void {
    const { maxInflatedBytes } = this.limits;
    this.inflatedBytes += bytes;
    if (this.inflatedBytes > maxInflatedBytes) this.stop(`inflates to more than ${maxInflatedBytes} bytes`);
  }

  newMemoryShare(): MemoryShare {
    let held = 0;
    return {
      hold: (bytes) => {
        this.decoderBytes += bytes - held;
        held = bytes;
        return this.decoderBytes <= this.limits.maxDecoderBytes;
      },
    };
  }

  sourceFailed(cause: unknown): void {
    if (this.result.sourceError) return;
    this.result.sourceError = cause instanceof Error ? cause : new Error(String(cause));
    this.result.skipped.push({ path: this.path, reason: SOURCE_FAILED });
  }

  abort(reason: unknown): void {
    this.sourceFailed(reason);
    this.stopped = true;
  }

  private stop(reason: string): void {
    if (!this.stopped)
      this.result.skipped.push({ path: this.path, reason: `${reason}; the rest was not read` });
    this.stopped = true;
  }
}
