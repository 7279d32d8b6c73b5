import { setImmediate as nextTurn } from "node:timers/promises";
import type { ByteReader } from "../containers/byte-reader";
import type { Scan } from "../scan";

/** Of a stream that fails, this much of the input is put back to be searched as it stands. */
const KEPT_BYTES = 2 * 1024 * 1024;

export const DAMAGED = "data is damaged or cut short";
export const TOO_LARGE = "data needs more memory than a scan may use";

/** Why a stream was not read to its end, completing "the xz …". Null when it was. */
export type Problem = string | null;

export interface Step {
  /** How many bytes of the input it took. */
  used: number;
  output: Buffer;
  /** Set when the stream is over. */
  ending?: Problem;
}

/** Decodes one stream, a bounded amount at each call. */
export interface StepDecoder {
  /** How much input a step wants at hand. It gets less only at the end. */
  wants: number;
  heldBytes(): number;
  step(input: Buffer): Step;
}

function safeStep(decoder: StepDecoder, input: Buffer): Step {
  try {
    return decoder.step(input);
  } catch {
    return { used: 0, output: Buffer.alloc(0), ending: DAMAGED };
  }
}

/** Runs a decoder within the scan's limits, and leaves `reader` just past the stream. */
export async function* runDecoder(
  decoder: StepDecoder,
  reader: ByteReader,
  scan: Scan,
): AsyncGenerator<Buffer, Problem> {
  const memory = scan.newMemoryShare();
  let kept: Buffer[] = [];
  let keptBytes = 0;
  try {
    while (!scan.stopped) {
      const { used, output, ending } = safeStep(decoder, await reader.peek(decoder.wants));
      if (keptBytes > KEPT_BYTES) [kept, keptBytes] = [[], 0];
      kept.push(reader.consume(used));
      keptBytes += used;
      scan.countInflated(output.length);
      if (output.length > 0) yield output;
      if (ending === null) return null;
      const isStuck = used === 0 && output.length === 0;
      const problem = ending ?? (isStuck ? DAMAGED : memory.hold(decoder.heldBytes()) ? null : TOO_LARGE);
      if (problem) {
        reader.putBack(Buffer.concat(kept));
        return problem;
      }
      // These decoders run on the main thread, and must not keep timers and other requests waiting.
      await nextTurn();
    }
    return DAMAGED;
  } finally {
    memory.hold(0);
  }
}
