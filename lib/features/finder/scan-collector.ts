import { getSystemErrorMap } from "node:util";
import { findKeys } from "./find-keys";
import type { FindResult } from "./finding";
import type { FinderLimits } from "./limits";
import { maskKeys } from "./mask-keys";
import type { Source } from "./read-source";
import { SOURCE_FAILED } from "./scan";

export interface ScanTotals {
  files: number;
  bytes: number;
}

export interface CollectorOptions {
  limits?: Partial<FinderLimits>;
  onProgress?: (totals: ScanTotals) => void;
}

export type Found = Omit<FindResult, "sourceError">;
export type ScanResult = Found & ScanTotals;

/** Why the system refused, without the path that its own message repeats unmasked. */
export function describeFailure(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? maskKeys(message);
}

/** Gathers the results of one run of the command, over all that it reads. */
export class ScanCollector {
  readonly result: ScanResult = { findings: [], skipped: [], files: 0, bytes: 0 };

  constructor(private readonly options: CollectorOptions = {}) {}

  /** Searches a file and counts it. The caller decides what of the result to `add`. */
  read(path: string, source: Source): Promise<Found> {
    const before = this.result.bytes;
    this.result.files++;
    return this.search(path, source, (bytesRead) => {
      this.result.bytes = before + bytesRead;
      this.options.onProgress?.(this.result);
    });
  }

  /** Searches something that is no file, such as a link's target. */
  async search(path: string, source: Source, onRead?: (bytesRead: number) => void): Promise<Found> {
    const { findings, skipped, sourceError } = await findKeys(source, {
      path,
      limits: this.options.limits,
      onProgress: ({ bytesRead }) => onRead?.(bytesRead),
    });
    const explained = skipped.map((part) =>
      part.reason === SOURCE_FAILED ? { ...part, reason: describeFailure(sourceError) } : part,
    );
    return { findings, skipped: explained };
  }

  add({ findings, skipped }: Found): void {
    for (const finding of findings) this.result.findings.push(finding);
    for (const part of skipped) this.result.skipped.push(part);
  }

  skip(path: string, reason: string): void {
    this.result.skipped.push({ path: maskKeys(path), reason });
  }
}
