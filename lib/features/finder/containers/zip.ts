import { crc32 } from "node:zlib";
import { scanMetadata, TextScanner } from "../text/text-scanner";
import { ByteReader } from "./byte-reader";
import { inflate } from "./inflate";
import { inside, mayOpen, type Place, type ScanContent } from "./place";
import {
  descriptorChecksum,
  findDescriptor,
  findRecord,
  headerLength,
  METHOD,
  parseHeader,
  RECORD_MARGIN,
  recordAt,
  startsLikeZip,
  type ZipHeader,
} from "./zip-records";

/**
 * Searches any file as text, and opens the zip entries met on the way. A zip may begin anywhere (after a
 * shell script or an installer), and a stream cannot seek to its directory, so every file is watched for one.
 */
export async function scanTextAndZip(
  reader: ByteReader,
  place: Place,
  scanContent: ScanContent,
): Promise<void> {
  const { scan, path } = place;
  const text = new TextScanner(scan, path);
  const seen = { local: 0, central: 0 };
  let isUnfinished = startsLikeZip(await reader.peek(4));
  const nextRecord = (bytes: Buffer): number => findRecord(bytes, isUnfinished);
  for (;;) {
    for await (const chunk of reader.until(RECORD_MARGIN, nextRecord)) text.write(chunk);
    const start = await reader.peek(RECORD_MARGIN);
    const kind = recordAt(start, 0);
    if (!kind || scan.stopped) break;
    if (kind === "end") {
      isUnfinished = false;
      text.write(reader.consume(4));
    } else if (!mayOpen(place)) {
      for await (const chunk of reader.take(Infinity)) text.write(chunk);
      return text.end();
    } else {
      isUnfinished = true;
      const header = parseHeader(await reader.read(headerLength(start, kind)), kind);
      // Each entry has two headers, and counts once.
      if (++seen[kind] > Math.min(seen.local, seen.central) && !scan.admitEntry()) break;
      const entry = inside(place, header.name);
      if (kind === "local") await scanEntry(reader, header, entry, scanContent);
      scanMetadata(scan, entry.path, header.metadata);
    }
  }
  text.end();
  if (isUnfinished) scan.skip(path, "the zip archive is damaged or cut short");
  else if (seen.central > seen.local)
    scan.skip(path, "the zip archive lists entries that could not be found");
}

async function scanEntry(
  reader: ByteReader,
  header: ZipHeader,
  entry: Place,
  scanContent: ScanContent,
): Promise<void> {
  const { scan, path } = entry;
  const data = header.size === null ? reader.until(RECORD_MARGIN, findDescriptor) : reader.take(header.size);
  const obstacle = obstacleTo(header);
  if (obstacle) {
    scan.skip(path, obstacle);
    return scanContent(new ByteReader(data), entry);
  }

  let checksum: number | null = 0;
  async function* stored(): AsyncGenerator<Buffer> {
    for await (const chunk of data) {
      checksum = crc32(chunk, checksum ?? 0);
      yield chunk;
    }
  }
  async function* deflated(source: ByteReader): AsyncGenerator<Buffer> {
    checksum = yield* inflate(source, scan);
  }

  if (header.method === METHOD.stored || header.size === 0) {
    await scanContent(new ByteReader(stored()), entry);
  } else if (header.size === null) {
    await scanContent(new ByteReader(deflated(reader)), entry);
  } else {
    const source = new ByteReader(data);
    await scanContent(new ByteReader(deflated(source)), entry);
    // Bytes that inflating did not use are searched with the rest of the archive: the size may be wrong.
    reader.putBack(source.consume(Infinity));
  }
  const stated = header.hasDescriptor ? descriptorChecksum(await reader.peek(8)) : header.checksum;
  if (checksum === null || checksum !== stated) scan.skip(path, "the zip entry is damaged or cut short");
}

function obstacleTo({ isEncrypted, method }: ZipHeader): string | null {
  if (isEncrypted) return "the zip entry is encrypted";
  return Object.values(METHOD).includes(method) ? null : `zip compression method ${method} is not supported`;
}
