import { scanMetadata } from "../text/text-scanner";
import type { ByteReader } from "./byte-reader";
import { inflate } from "./inflate";
import type { Place } from "./place";

const DEFLATE = 8;
const FLAG = { headerChecksum: 2, extra: 4, name: 8, comment: 16 };
const FIXED_HEADER_BYTES = 10;
const MAX_HEADER_BYTES = 128 * 1024;
const TRAILER_BYTES = 8;

export function isGzip(start: Buffer): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}

/** The content of all members as one stream. Whatever is damaged, or follows them, is left in `reader`. */
export async function* gunzip(reader: ByteReader, { scan, path }: Place): AsyncGenerator<Buffer> {
  do {
    const length =
      headerLength(await reader.peek(FIXED_HEADER_BYTES)) ??
      headerLength(await reader.peek(MAX_HEADER_BYTES));
    if (length === null) return scan.skip(path, "the gzip header is damaged");
    scanMetadata(scan, path, reader.consume(length));

    const checksum = yield* inflate(reader, scan);
    const trailer = await reader.peek(TRAILER_BYTES);
    if (checksum === null || trailer.length < TRAILER_BYTES || trailer.readUInt32LE(0) !== checksum) {
      return scan.skip(path, "the gzip data is damaged or cut short");
    }
    reader.consume(TRAILER_BYTES);
    await reader.skipZeros(1);
  } while (isGzip(await reader.peek(2)) && scan.admitEntry());

  // It may be a member whose first bytes are damaged.
  if ((await reader.peek(1)).length > 0) scan.skip(path, "unknown data follows the gzip data");
}

/** Null if the header is not valid, or not all in `bytes`. */
function headerLength(bytes: Buffer): number | null {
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
