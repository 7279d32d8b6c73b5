import { setImmediate as nextTurn } from "node:timers/promises";
import * as zlib from "node:zlib";
import type { ByteReader } from "../containers/byte-reader";
import type { Scan } from "../scan";

const MIN_INPUT_BYTES = 16 * 1024;
const OUTPUT_BYTES = 128 * 1024;
/** A damaged stream is gone over again if it failed within this much input and output. */
const REPLAY_BYTES = 2 * 1024 * 1024;

/** The CRC-32 of what was inflated, or null if the stream was damaged or cut short. */
type Checksum = number | null;
type Engine = zlib.Inflate | zlib.BrotliDecompress;
type Inflated = { buffer: Buffer; engine: Engine };
type DecodeOptions = { finishFlush?: number; maxOutputLength: number };

/** One of the decoders that Node has built in. */
export interface Codec {
  open(options: { chunkSize: number }): Engine;
  decodeWithInfo(input: Buffer, options: DecodeOptions): Inflated;
  /** The `finishFlush` that makes it accept input which stops short. */
  partialFlush: number;
}

function codec(
  open: Codec["open"],
  decode: (input: Buffer, options: object) => unknown,
  partialFlush: number,
): Codec {
  return {
    open,
    partialFlush,
    decodeWithInfo: (input, options) => decode(input, { ...options, info: true }) as Inflated,
  };
}

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH } = zlib.constants;
export const RAW_DEFLATE = codec(zlib.createInflateRaw, zlib.inflateRawSync, Z_SYNC_FLUSH);
export const ZLIB = codec(zlib.createInflate, zlib.inflateSync, Z_SYNC_FLUSH);
export const BROTLI = codec(zlib.createBrotliDecompress, zlib.brotliDecompressSync, BROTLI_OPERATION_FLUSH);

/**
 * Inflates one stream and leaves `reader` just past it. Of a damaged one it gives what it can, then
 * puts the input back for the caller to search as it stands: it may never have been compressed data at all.
 */
export async function* inflate(
  reader: ByteReader,
  scan: Scan,
  format = RAW_DEFLATE,
): AsyncGenerator<Buffer, Checksum> {
  const whole = inflateSmall(await reader.peek(MIN_INPUT_BYTES), format);
  if (!whole) return yield* inflateInSteps(reader, scan, format);
  reader.consume(whole.engine.bytesWritten);
  scan.countInflated(whole.buffer.length);
  // Small archives inside small archives must not keep timers and other requests waiting.
  await nextTurn();
  yield whole.buffer;
  return zlib.crc32(whole.buffer);
}

/** Most zip entries are so small that setting up a stream would cost more than inflating them. */
function inflateSmall(input: Buffer, format: Codec): Inflated | null {
  try {
    return format.decodeWithInfo(input.subarray(0, MIN_INPUT_BYTES), { maxOutputLength: OUTPUT_BYTES });
  } catch {
    return null;
  }
}

async function* inflateInSteps(
  reader: ByteReader,
  scan: Scan,
  format: Codec,
): AsyncGenerator<Buffer, Checksum> {
  const inflater = format.open({ chunkSize: OUTPUT_BYTES });
  let state = "hungry" as "hungry" | "busy" | "finished" | "failed";
  let wake = (): void => {};
  const become = (next: typeof state): void => {
    if (state !== "failed" && state !== "finished") state = next;
    wake();
  };
  inflater.on("readable", () => wake());
  inflater.on("end", () => become("finished"));
  inflater.on("error", () => become("failed"));

  let kept: Buffer[] = [];
  let fed = 0;
  let produced = 0;
  let checksum = 0;
  try {
    while (!scan.stopped) {
      const output = inflater.read() as Buffer | null;
      if (output) {
        produced += output.length;
        checksum = zlib.crc32(output, checksum);
        scan.countInflated(output.length);
        yield output;
      } else if (state === "busy") {
        await new Promise<void>((resolve) => (wake = resolve));
      } else if (state === "hungry") {
        const input = reader.consume((await reader.peek(MIN_INPUT_BYTES)).length);
        if (fed > REPLAY_BYTES) kept = [];
        kept.push(input);
        fed += input.length;
        state = "busy";
        if (input.length === 0) inflater.end();
        else
          inflater.write(input, (error) =>
            become(error ? "failed" : inflater.bytesWritten < fed ? "finished" : "hungry"),
          );
      } else if (state === "finished") {
        const last = kept.at(-1) as Buffer;
        reader.putBack(last.subarray(last.length - (fed - inflater.bytesWritten)));
        return checksum;
      } else {
        const input = Buffer.concat(kept);
        if (input.length === fed && produced < REPLAY_BYTES) {
          yield inflateUpToDamage(input, inflater.bytesWritten, scan, format).subarray(produced);
        }
        reader.putBack(input);
        break;
      }
    }
    return null;
  } finally {
    inflater.destroy();
  }
}

/** zlib drops the output of the step that fails, so this bisects for the longest input that still inflates. */
function inflateUpToDamage(input: Buffer, knownGood: number, scan: Scan, format: Codec): Buffer {
  const options = { finishFlush: format.partialFlush, maxOutputLength: REPLAY_BYTES + 2 * OUTPUT_BYTES };
  let output: Buffer = Buffer.alloc(0);
  for (let good = knownGood, bad = input.length + 1; bad - good > 1;) {
    const middle = (good + bad) >> 1;
    try {
      output = format.decodeWithInfo(input.subarray(0, middle), options).buffer;
      good = middle;
    } catch {
      bad = middle;
    }
    scan.countInflated(output.length + middle);
  }
  return output;
}
