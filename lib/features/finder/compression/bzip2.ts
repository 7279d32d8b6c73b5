import { createContext, Script } from "node:vm";
import bzip2, { type Bzip2, type ReadBits } from "unbzip2-stream/lib/bzip2.js";
import type { Scan } from "../scan";
import { DAMAGED, type Step, type StepDecoder } from "./step-decoder";

const BLOCK_UNIT = 100_000;
/** A block is decoded in one go, so all of it must be at hand: 900,000 bytes at most, which can grow a little. */
const MAX_BLOCK_INPUT = 1_200_000;
/** A real block takes a fraction of a second. A run length made to overflow sends the library into an endless loop. */
const BLOCK_TIMEOUT_MS = 3000;

const sandbox = createContext({ work: (): void => {} });
const callWork = new Script("work()");
/** So that an archive of many such blocks costs one timeout, and not one for each. */
const scansThatTimedOut = new WeakSet<Scan>();

/** Whether `work` ended in time. `vm` is used only because it can interrupt synchronous code. */
function endsInTime(work: () => void): boolean {
  const started = process.cpuUsage();
  sandbox.work = work;
  try {
    // The limit is on CPU time, so work that a busy machine has held up is begun again with longer to run.
    for (
      let timeout = BLOCK_TIMEOUT_MS;
      process.cpuUsage(started).user / 1000 < 0.8 * BLOCK_TIMEOUT_MS;
      timeout *= 2
    ) {
      try {
        callWork.runInContext(sandbox, { timeout });
        return true;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      }
    }
    return false;
  } finally {
    sandbox.work = undefined;
  }
}

class Bits {
  constructor(
    private readonly input: Buffer,
    public position: number,
  ) {}

  readonly read: ReadBits = (count) => {
    if (count === null) return (this.position = (this.position + 7) & ~7);
    if (this.position + count > 8 * this.input.length) throw new RangeError("The block is cut short.");
    let value = 0;
    for (const end = this.position + count; this.position < end; this.position++) {
      value = (value << 1) | (((this.input[this.position >> 3] as number) >> (7 - (this.position & 7))) & 1);
    }
    return value;
  };
}

class Output {
  private bytes = Buffer.allocUnsafe(BLOCK_UNIT);
  private length = 0;

  readonly write = (byte: number): void => {
    if (this.length === this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.length);
    this.bytes[this.length++] = byte;
  };

  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}

/** Goes block by block. The package's own stream would decode all that it is given at once, however far that inflates. */
export function newBzip2Decoder(scan: Scan): StepDecoder {
  // The library keeps its tables on `this`.
  const decoder = Object.create(bzip2) as Bzip2;
  let block: Int32Array | undefined;
  let checksum = 0;
  /** Blocks do not end on whole bytes, so the next begins this far into the input. */
  let startBit = 0;

  function decodeBlock(input: Buffer): Step {
    const [bits, output] = [new Bits(input, startBit), new Output()];
    let ending: Step["ending"];
    try {
      const symbols = block ?? new Int32Array(decoder.header(bits.read) * BLOCK_UNIT);
      const next = decoder.decompress(bits.read, output.write, symbols, symbols.length, checksum);
      [block, checksum, startBit] = [symbols, next ?? 0, bits.position & 7];
      if (next === null) ending = null;
    } catch {
      ending = DAMAGED;
    }
    return { used: bits.position >> 3, output: output.written(), ending };
  }

  return {
    wants: MAX_BLOCK_INPUT,
    heldBytes: () => MAX_BLOCK_INPUT + (block?.byteLength ?? 0),
    step(input) {
      let step: Step = { used: 0, output: Buffer.alloc(0), ending: "data takes too long to decode" };
      if (!scansThatTimedOut.has(scan) && !endsInTime(() => (step = decodeBlock(input))))
        scansThatTimedOut.add(scan);
      return step;
    },
  };
}
