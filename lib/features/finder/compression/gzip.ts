import { scanMetadata } from "../text/text-scanner";
import type { ByteReader } from "../containers/byte-reader";
import type { Place } from "../containers/place";
import { inflate } from "./inflate";
import { DAMAGED, type Problem } from "./step-decoder";

const DEFLATE = 8;
const FLAG = { headerChecksum: 2, extra: 4, name: 8, comment: 16 };
const FIXED_HEADER_BYTES = 10;
const MAX_HEADER_BYTES = 128 * 1024;
const TRAILER_BYTES = 8;

/** The content of one member. Whatever is damaged, or follows it, is left in `reader`. */
export async function* gunzipMember(
  reader: ByteReader,
  { scan, path }: Place,
): AsyncGenerator<Buffer, Problem> {
  const length =
    gzipHeaderLength(await reader.peek(FIXED_HEADER_BYTES)) ??
    gzipHeaderLength(await reader.peek(MAX_HEADER_BYTES));
  if (length === null) return "header is damaged";
  scanMetadata(scan, path, reader.consume(length));

  const checksum = yield* inflate(reader, scan);
  const trailer = await reader.peek(TRAILER_BYTES);
  if (checksum === null || trailer.length < TRAILER_BYTES || trailer.readUInt32LE(0) !== checksum)
    return DAMAGED;
  reader.consume(TRAILER_BYTES);
  await reader.skipZeros(1);
  return null;
}

/** Null if the header is not valid, or not all in `bytes`. */
export function gzipHeaderLength(bytes: Buffer): number | null {
  if (bytes.length < FIXED_HEADER_BYTES || bytes[2] !== DEFLATE) return null;
  const flags = bytes.readUInt8(3);
  let length = FIXED_HEADER_BYTES;
  if (flags & FLAG.extra) {
    if (bytes.length < length + 2) return null;
    length += 2 + bytes.readUInt16LE(length);
  }
  for (const text of [FLAG.name, FLAG.comment]) {
    if (flags & text) length = bytes.indexOf(0, length) + 1;
    if (length === 0) return null;
  }
  if (flags & FLAG.headerChecksum) length += 2;
  return length <= bytes.length ? length : null;
}
