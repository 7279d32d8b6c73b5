import { crc32 } from "node:zlib";
import { ByteReader } from "../containers/byte-reader";
import type { Place } from "../containers/place";
import { TextScanner } from "../text/text-scanner";
import { gunzipMember, gzipHeaderLength } from "./gzip";
import { BROTLI, inflate, ZLIB, type Codec } from "./inflate";
import { DAMAGED, runDecoder, type Problem } from "./step-decoder";
import { beginsLikeDeflate, isZlib, TRIAL_BYTES } from "./trials";

export interface Compression {
  name: string;
  /** Whether a file that starts with these bytes claims to be of this format. */
  begins(start: Buffer): boolean;
  /** Whether bytes in the middle of a file really are, as programs that read a format hold its signature too. */
  isReal?(start: Buffer): boolean;
  /** Decodes one stream, and leaves `reader` just past it. */
  decode(reader: ByteReader, place: Place): AsyncGenerator<Buffer, Problem>;
}

const XZ_SIGNATURE = Buffer.from("fd377a585a00", "hex");
/** Then a block, or the end of an empty stream. */
const BZIP2_START = /^425a683[1-9](?:314159265359|177245385090)/;
const ZSTD_FRAME = 0xfd2fb528;
const ZSTD_SKIPPABLE_FRAME = 0x184d2a5;
const GIT_OBJECT_HEADER = /^(?:blob|tree|commit|tag) \d{1,15}\0/;

function isSkippableFrame(start: Buffer): boolean {
  return start.length >= 8 && start.readUInt32LE(0) >>> 4 === ZSTD_SKIPPABLE_FRAME;
}

async function* withNodeCodec(
  codec: Codec,
  reader: ByteReader,
  { scan }: Place,
): AsyncGenerator<Buffer, Problem> {
  return (yield* inflate(reader, scan, codec)) === null ? DAMAGED : null;
}

export const GZIP: Compression = {
  name: "gzip",
  begins: (start) => start[0] === 0x1f && start[1] === 0x8b,
  isReal: (start) => beginsLikeDeflate(start.subarray(gzipHeaderLength(start) ?? start.length)),
  decode: gunzipMember,
};

export const XZ: Compression = {
  name: "xz",
  begins: (start) =>
    start[0] === XZ_SIGNATURE[0] && XZ_SIGNATURE.equals(start.subarray(0, XZ_SIGNATURE.length)),
  isReal: (start) => start.length >= 12 && crc32(start.subarray(6, 8)) === start.readUInt32LE(8),
  async *decode(reader, { scan }) {
    const { newXzDecoder } = await import("./xz");
    const problem = yield* runDecoder(await newXzDecoder(), reader, scan);
    if (!problem) await reader.skipZeros(4);
    return problem;
  },
};

export const BZIP2: Compression = {
  name: "bzip2",
  begins: (start) => start[0] === 0x42 && BZIP2_START.test(start.toString("hex", 0, 10)),
  async *decode(reader, { scan }) {
    const { newBzip2Decoder } = await import("./bzip2");
    return yield* runDecoder(newBzip2Decoder(), reader, scan);
  },
};

export const ZSTD: Compression = {
  name: "zstd",
  begins: (start) => (start.length >= 4 && start.readUInt32LE(0) === ZSTD_FRAME) || isSkippableFrame(start),
  async *decode(reader, place) {
    if (!isSkippableFrame(await reader.peek(8))) {
      const { newZstdDecoder } = await import("./zstd");
      return yield* runDecoder(await newZstdDecoder(), reader, place.scan);
    }
    // A skippable frame is no part of the content, but anything may be written in it.
    const text = new TextScanner(place);
    let problem: Problem = null;
    for await (const chunk of reader.take(reader.consume(8).readUInt32LE(4), () => (problem = DAMAGED)))
      text.write(chunk);
    text.end();
    return problem;
  },
};

export const BARE_ZLIB: Compression = {
  name: "zlib",
  // No text starts with these two bytes. Other zlib headers, such as `x^`, must pass a trial.
  begins: (start) => (start[0] === 0x78 && (start[1] === 0x01 || start[1] === 0x9c)) || isZlib(start),
  isReal: isZlib,
  decode: (reader, place) => withNodeCodec(ZLIB, reader, place),
};

export const BARE_BROTLI: Compression = {
  name: "Brotli",
  begins: () => false,
  decode: (reader, place) => withNodeCodec(BROTLI, reader, place),
};

export const COMPRESSIONS = [GZIP, XZ, BZIP2, ZSTD, BARE_ZLIB];

/**
 * - `whole file`: nothing else should follow it.
 * - `embedded`: other data may follow it.
 * - `guessed`: it may not be of this format at all, so a failure says nothing.
 */
export type Standing = "whole file" | "embedded" | "guessed";

/** The content of one stream and of those that follow it directly. What is damaged, or comes after, is left in `reader`. */
export async function* decompress(
  format: Compression,
  reader: ByteReader,
  place: Place,
  standing: Standing,
): AsyncGenerator<Buffer> {
  const { scan, path } = place;
  const [startsAt, inflatedBefore] = [reader.position, scan.inflatedBytes];
  const isAnother = (next: Buffer): boolean =>
    format.begins(next) && (standing === "whole file" || format.isReal?.(next) !== false);
  do {
    const problem = yield* format.decode(reader, place);
    if (!problem) continue;
    // A signature with nothing to confirm it, and no data behind it, is most likely a constant in a program.
    const isUnproven =
      startsAt > 0 && !format.isReal && standing === "embedded" && scan.inflatedBytes === inflatedBefore;
    if (standing !== "guessed" && !isUnproven) scan.skip(path, `the ${format.name} ${problem}`);
    return;
  } while (isAnother(await reader.peek(TRIAL_BYTES)) && scan.admitEntry());

  // It may be another stream, whose first bytes are damaged.
  if (standing === "whole file" && (await reader.peek(1)).length > 0) {
    scan.skip(path, `unknown data follows the ${format.name} data`);
  }
}

/** A reader of what `decompress` gives. Of a loose git object it leaves out the header, so that the file is recognised. */
export async function openCompressed(...given: Parameters<typeof decompress>): Promise<ByteReader> {
  const content = new ByteReader(decompress(...given));
  if (given[0] === BARE_ZLIB) {
    content.consume(
      GIT_OBJECT_HEADER.exec((await content.peek(32)).toString("latin1", 0, 32))?.[0].length ?? 0,
    );
  }
  return content;
}
