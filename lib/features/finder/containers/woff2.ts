import { BARE_BROTLI, decompress } from "../compression/compressions";
import { scanMetadata, TextScanner } from "../text/text-scanner";
import type { ByteReader } from "./byte-reader";
import { inside, type Place } from "./place";

const HEADER_BYTES = 48;
const OWN_TAG = 63;
/** The numbers of `glyf` and `loca`, for which version 0 means that the table is transformed. For the rest it means not. */
const OUTLINE_TABLES = [10, 11];

export function isWoff2(start: Buffer): boolean {
  return (
    start[0] === 0x77 &&
    start.length >= HEADER_BYTES &&
    start.toString("latin1", 0, 4) === "wOF2" &&
    start[12] === 0
  );
}

/** The length of the header and the table directory, after which the Brotli stream begins. */
function directoryEnd(bytes: Buffer): number {
  let at = HEADER_BYTES;
  const skipNumber = (): void => {
    while ((bytes[at++] ?? 0) & 0x80);
  };
  for (let tables = bytes.readUInt16BE(12); tables > 0; tables--) {
    const flags = bytes[at++] ?? 0;
    if ((flags & 63) === OWN_TAG) at += 4;
    skipNumber();
    if (OUTLINE_TABLES.includes(flags & 63) === (flags >> 6 === 0)) skipNumber();
  }
  return at;
}

/** A web font is one Brotli stream of tables, and perhaps a second of metadata. What follows is left in `reader`. */
export async function scanWoff2(reader: ByteReader, place: Place): Promise<void> {
  const start = await reader.peek(HEADER_BYTES);
  const startsAt = reader.position;
  const metadataAt = start.readUInt32BE(28);
  for (const offset of metadataAt > 0 ? [directoryEnd(start), metadataAt] : [directoryEnd(start)]) {
    for await (const bytes of reader.take(startsAt + offset - reader.position))
      scanMetadata(place.scan, place.path, bytes);
    const text = new TextScanner(inside(place));
    for await (const bytes of decompress(BARE_BROTLI, reader, place, "embedded")) text.write(bytes);
    text.end();
  }
}
