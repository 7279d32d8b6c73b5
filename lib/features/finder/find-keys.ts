import { ByteReader } from "./containers/byte-reader";
import { scanContent } from "./containers/scan-content";
import type { FindResult } from "./finding";
import { DEFAULT_LIMITS, type FinderLimits } from "./limits";
import { maskKeys } from "./mask-keys";
import { readSource, type Source } from "./read-source";
import { Scan } from "./scan";
import { scanMetadata } from "./text/text-scanner";

export interface FindOptions {
  /** What to call the source. It is searched too, as a file's name is. */
  path: string;
  limits?: Partial<FinderLimits>;
  signal?: AbortSignal;
  /** Called for each chunk of the source. */
  onProgress?: (progress: { bytesRead: number; entries: number }) => void;
}

/**
 * Finds our keys in a file or an archive, as a stream and in bounded memory. No input makes it throw:
 * what it could not read is in `skipped`. The source is closed when it returns.
 */
export async function findKeys(source: Source, options: FindOptions): Promise<FindResult> {
  const { signal, onProgress } = options;
  const path = maskKeys(options.path);
  const scan = new Scan(path, { ...DEFAULT_LIMITS, ...options.limits });
  const abort = (): void => scan.abort(signal?.reason);
  signal?.addEventListener("abort", abort);
  if (signal?.aborted) abort();

  async function* reported(): AsyncGenerator<Buffer, void> {
    let bytesRead = 0;
    for await (const chunk of readSource(source, scan, signal)) {
      bytesRead += chunk.length;
      onProgress?.({ bytesRead, entries: scan.entries });
      yield chunk;
    }
  }
  const chunks = reported();
  try {
    await scanContent(new ByteReader(chunks), { scan, path, depth: 0 });
    scanMetadata(scan, path, Buffer.from(options.path));
  } finally {
    signal?.removeEventListener("abort", abort);
    await chunks.return();
  }
  return scan.result;
}
