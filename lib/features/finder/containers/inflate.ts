import { setImmediate as nextTurn } from "node:timers/promises";
import { constants, crc32, createInflateRaw, inflateRawSync, type InflateRaw } from "node:zlib";
import type { Scan } from "../scan";
import type { ByteReader } from "./byte-reader";

const MIN_INPUT_BYTES = 16 * 1024;
const OUTPUT_BYTES = 128 * 1024;
/** A damaged stream is gone over again if it failed within this much input and output. */
const REPLAY_BYTES = 2 * 1024 * 1024;

/** The CRC-32 of what was inflated, or null if the stream was damaged or cut short. */
type Checksum = number | null;
type Inflated = { buffer: Buffer; engine: InflateRaw };

/**
 * Inflates one deflate stream and leaves `reader` just past it. Of a damaged one it gives what it can, then
 * puts the input back for the caller to search as it stands: it may never have been deflate data at all.
 */
export async function* inflate(reader: ByteReader, scan: Scan): AsyncGenerator<Buffer, Checksum> {
  const whole = inflateSmall(await reader.peek(MIN_INPUT_BYTES));
  if (!whole) return yield* inflateInSteps(reader, scan);
  reader.consume(whole.engine.bytesWritten);
  scan.countInflated(whole.buffer.length);
  // Small archives inside small archives must not keep timers and other requests waiting.
  await nextTurn();
  yield whole.buffer;
  return crc32(whole.buffer);
}

/** Most zip entries are so small that setting up a stream would cost more than inflating them. */
function inflateSmall(input: Buffer): Inflated | null {
  try {
    const options = { info: true, maxOutputLength: OUTPUT_BYTES };
    return inflateRawSync(input.subarray(0, MIN_INPUT_BYTES), options) as unknown as Inflated;
  } catch {
    return null;
  }
}

async function* inflateInSteps(reader: ByteReader, scan: Scan): AsyncGenerator<Buffer, Checksum> {
  const inflater = createInflateRaw({ chunkSize: OUTPUT_BYTES });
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
        checksum = crc32(output, checksum);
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
          yield inflateUpToDamage(input, inflater.bytesWritten, scan).subarray(produced);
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
function inflateUpToDamage(input: Buffer, knownGood: number, scan: Scan): Buffer {
  const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: REPLAY_BYTES + 2 * OUTPUT_BYTES };
  let output: Buffer = Buffer.alloc(0);
  for (let good = knownGood, bad = input.length + 1; bad - good > 1;) {
    const middle = (good + bad) >> 1;
    try {
      output = inflateRawSync(input.subarray(0, middle), options);
      good = middle;
    } catch {
      bad = middle;
    }
    scan.countInflated(output.length + middle);
  }
  return output;
}
