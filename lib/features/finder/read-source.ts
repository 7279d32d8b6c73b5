import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Scan } from "./scan";

export type Source = AsyncIterable<Uint8Array> | Uint8Array | string;

const MAX_CHUNK_BYTES = 256 * 1024;

/**
 * The source in chunks of bounded size. A failure or an abort is recorded and then looks like the end,
 * so that every byte received is still searched.
 */
export async function* readSource(source: Source, scan: Scan, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const chunks = chunksOf(source);
  let interrupt = (_reason: unknown): void => {};
  const onAbort = (): void => interrupt(signal?.reason);
  signal?.addEventListener("abort", onAbort);
  try {
    while (!scan.stopped) {
      const next = await new Promise<IteratorResult<Uint8Array>>((resolve, reject) => {
        interrupt = reject;
        Promise.resolve(chunks.next()).then(resolve, reject);
      });
      if (next.done) return;
      const bytes = Buffer.from(next.value.buffer, next.value.byteOffset, next.value.byteLength);
      for (let at = 0; at < bytes.length && !scan.stopped; at += MAX_CHUNK_BYTES) {
        // A large buffer must not keep timers and other requests waiting.
        if (at > 0) await nextTurn();
        yield bytes.subarray(at, at + MAX_CHUNK_BYTES);
      }
    }
  } catch (error) {
    scan.sourceFailed(error);
  } finally {
    signal?.removeEventListener("abort", onAbort);
    // Not awaited: a stalled source would never answer.
    Promise.resolve(chunks.return?.()).catch(() => {});
    if (source instanceof Readable) source.destroy();
  }
}

function chunksOf(source: Source): AsyncIterator<Uint8Array> | Iterator<Uint8Array> {
  if (typeof source === "string") return [Buffer.from(source)].values();
  return source instanceof Uint8Array ? [source].values() : source[Symbol.asyncIterator]();
}
