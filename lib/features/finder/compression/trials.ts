import { BROTLI, RAW_DEFLATE, ZLIB, type Codec } from "./inflate";

// zlib has a two-byte signature and Brotli has none, so whether bytes are either is told by trying.

/** How much of a stream a trial wants to see. */
export const TRIAL_BYTES = 16 * 1024;
/** Chance almost never makes the three valid code tables that open a dynamic block, so less of one is proof. */
const DYNAMIC_TRIAL_BYTES = 256;
const MAX_TRIAL_OUTPUT = 256 * 1024;
const BLOCK_TYPE = { stored: 0, fixed: 1, dynamic: 2 };

interface Trial {
  used: number;
  produced: number;
}

/** Null if `input` is no start of a valid stream. With `mustEnd`, the stream must also end within it. */
function attempt(codec: Codec, input: Buffer, mustEnd = false): Trial | null {
  try {
    const finishFlush = mustEnd ? undefined : codec.partialFlush;
    const { buffer, engine } = codec.decodeWithInfo(input, {
      finishFlush,
      maxOutputLength: MAX_TRIAL_OUTPUT,
    });
    return { used: engine.bytesWritten, produced: buffer.length };
  } catch (error) {
    const isLarge = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    return isLarge ? { used: input.length, produced: Infinity } : null;
  }
}

function bitsAt(bytes: Buffer, at: number, from: number, count: number): number {
  const index = at + (from >> 3);
  return (((bytes[index] ?? 0) | ((bytes[index + 1] ?? 0) << 8)) >> (from & 7)) & ((1 << count) - 1);
}

/** A check of the first block's header, which costs far less than a trial and rules out three in four chance matches. */
function mayBeDeflate(bytes: Buffer, at: number): boolean {
  const type = bitsAt(bytes, at, 1, 2);
  if (type === BLOCK_TYPE.stored) {
    const isPadded = bitsAt(bytes, at, 3, 5) === 0;
    return (
      isPadded &&
      at + 5 <= bytes.length &&
      (bytes.readUInt16LE(at + 1) ^ bytes.readUInt16LE(at + 3)) === 0xffff
    );
  }
  if (type !== BLOCK_TYPE.dynamic) return type === BLOCK_TYPE.fixed;
  // The lengths of a valid Huffman code use up its space exactly.
  let space = 128;
  for (let index = 0; index < bitsAt(bytes, at, 13, 4) + 4; index++) {
    const length = bitsAt(bytes, at, 17 + 3 * index, 3);
    if (length > 0) space -= 128 >> length;
  }
  return space === 0;
}

export function mayBeZlib(bytes: Buffer, at = 0): boolean {
  const [method = 0, flags = 0] = [bytes[at], bytes[at + 1]];
  const isHeader = (method & 0x8f) === 8 && (flags & 0x20) === 0 && ((method << 8) | flags) % 31 === 0;
  return isHeader && mayBeDeflate(bytes, at + 2);
}

/** Whether the few bytes given are free of errors as the start of a zlib stream. */
export function beginsLikeZlib(start: Buffer): boolean {
  return mayBeZlib(start) && attempt(ZLIB, start) !== null;
}

/** Tables of small numbers, as in fonts, can pass for zlib's other kinds of block until its checksum fails. */
export function hasDynamicBlock(zlibStart: Buffer): boolean {
  return bitsAt(zlibStart, 2, 1, 2) === BLOCK_TYPE.dynamic;
}

/** `start` is `TRIAL_BYTES` long, unless the file ends first. */
export function isZlib(start: Buffer): boolean {
  if (!mayBeZlib(start)) return false;
  const length = hasDynamicBlock(start) ? DYNAMIC_TRIAL_BYTES : TRIAL_BYTES;
  return attempt(ZLIB, start.subarray(0, length), start.length < length) !== null;
}

export function beginsLikeDeflate(start: Buffer): boolean {
  return mayBeDeflate(start, 0) && attempt(RAW_DEFLATE, start.subarray(0, DYNAMIC_TRIAL_BYTES)) !== null;
}

/** `start` is `TRIAL_BYTES` long, unless the file ends first. Brotli that makes nothing smaller is plain text anyway. */
export function isBrotli(start: Buffer): boolean {
  const input = start.subarray(0, TRIAL_BYTES);
  const trial = attempt(BROTLI, input, input.length < TRIAL_BYTES);
  return trial?.used === input.length && (input.length < TRIAL_BYTES || trial.produced > trial.used);
}
