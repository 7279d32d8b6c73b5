import { BARE_BROTLI, COMPRESSIONS, GZIP, BARE_ZLIB, openCompressed } from "../compression/compressions";
import type { Compression, Standing } from "../compression/compressions";
import { isBrotli, TRIAL_BYTES } from "../compression/trials";
import { scanMetadata } from "../text/text-scanner";
import type { ByteReader } from "./byte-reader";
import { whyClosed } from "./closed-formats";
import { isDeb, scanDeb } from "./deb";
import { isText } from "./find-marks";
import { inside, mayOpen, type Place } from "./place";
import { scanMixedContent } from "./mixed-content";
import { isTar, scanTar } from "./tar";
import { isWoff2, scanWoff2 } from "./woff2";
import { startsLikeZip } from "./zip-records";

const TEXT_SAMPLE_BYTES = 64;

function compressionOf(start: Buffer, { isDecodedText }: Place): Compression | undefined {
  const format = COMPRESSIONS.find(({ begins }) => begins(start));
  if (!isDecodedText) return format;
  // Most base64 holds random bytes, which match a two-byte signature now and then.
  const isChance = format === GZIP ? start[2] !== 8 : format === BARE_ZLIB && !format.isReal?.(start);
  return isChance ? undefined : format;
}

/** Brotli has no signature. A name that says so is believed; any other binary file is given a trial. */
function brotliStanding(start: Buffer, { path, scan, depth, isUnnamed }: Place): Standing | undefined {
  if (start.length === 0 || isText(start.subarray(0, TEXT_SAMPLE_BYTES)) || startsLikeZip(start))
    return undefined;
  if (!isUnnamed && /\.(?:br|brotli)$/i.test(path)) return "whole file";
  return depth < scan.limits.maxDepth && isBrotli(start) ? "guessed" : undefined;
}

async function scanCompressed(
  format: Compression,
  reader: ByteReader,
  place: Place,
  standing: Standing,
): Promise<void> {
  if (mayOpen(place)) await scanContent(await openCompressed(format, reader, place, standing), inside(place));
}

/** Tells the format by its first bytes, and scans it to its end. What cannot be opened is searched as it is. */
export async function scanContent(reader: ByteReader, place: Place): Promise<void> {
  const start = await reader.peek(TRIAL_BYTES);
  const startsAt = reader.position;
  const isTarArchive = isTar(start);
  const format = isTarArchive ? undefined : compressionOf(start, place);
  let guessed: Buffer | undefined;
  if (isTarArchive) {
    if (mayOpen(place)) return scanTar(reader, place, scanContent);
  } else if (format) {
    await scanCompressed(format, reader, place, place.isDecodedText ? "embedded" : "whole file");
  } else if (isDeb(start)) {
    if (mayOpen(place)) await scanDeb(reader, place, scanContent);
  } else if (isWoff2(start)) {
    if (mayOpen(place)) await scanWoff2(reader, place);
  } else {
    const reason = whyClosed(start, place.isDecodedText);
    const standing = reason ? undefined : brotliStanding(start, place);
    if (reason) place.scan.skip(place.path, reason);
    if (standing) await scanCompressed(BARE_BROTLI, reader, place, standing);
    if (standing === "guessed") guessed = start;
  }
  await scanMixedContent(reader, place, scanContent, format && startsAt);
  // Brotli has no checksum either, so what it consumed may have been something else.
  if (guessed) scanMetadata(place.scan, place.path, guessed);
}
