import bzip2, { type Bzip2, type ReadBits } from "unbzip2-stream/lib/bzip2.js";
import { DAMAGED, type Step, type StepDecoder } from "./step-decoder";

const BLOCK_UNIT = 100_000;
/** A block is decoded in one go, so all of it must be at hand: 900,000 bytes at most, which can grow a little. */
const MAX_BLOCK_INPUT = 1_200_000;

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
export function newBzip2Decoder(): StepDecoder {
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
    step: decodeBlock,
  };
}
