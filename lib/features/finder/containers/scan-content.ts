import { ByteReader } from "./byte-reader";
import { closedFormatOf } from "./closed-formats";
import { gunzip, isGzip } from "./gzip";
import { inside, mayOpen, type Place } from "./place";
import { isTar, scanTar, TAR_BLOCK } from "./tar";
import { scanTextAndZip } from "./zip";

/** Tells the format by its first bytes, and scans it to its end. What cannot be opened is searched as it is. */
export async function scanContent(reader: ByteReader, place: Place): Promise<void> {
  const start = await reader.peek(TAR_BLOCK);
  if (isTar(start)) {
    if (mayOpen(place)) return scanTar(reader, place, scanContent);
  } else if (isGzip(start)) {
    if (mayOpen(place)) await scanContent(new ByteReader(gunzip(reader, place)), inside(place));
  } else {
    const format = closedFormatOf(start);
    if (format) place.scan.skip(place.path, `the ${format} format cannot be opened`);
  }
  await scanTextAndZip(reader, place, scanContent);
}
