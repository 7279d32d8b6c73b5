import { crc32 } from "node:zlib";
import { BZIP2, decompress, XZ, ZSTD, type Compression } from "../compression/compressions";
import { inflate } from "../compression/inflate";
import { scanMetadata } from "../text/text-scanner";
import { ByteReader } from "./byte-reader";
import { inside, type Place, type ScanContent } from "./place";
import {
  descriptorChecksum,
  findDescriptor,
  headerLength,
  METHOD,
  parseHeader,
  RECORD_MARGIN,
  startsLikeZip,
  type ZipHeader,
} from "./zip-records";

/** By method number. zstd had 20 before it was given 93. */
const OTHER_METHODS: Record<number, Compression> = { 12: BZIP2, 20: ZSTD, 93: ZSTD, 95: XZ };

/** Reads the zip records of one file as they are met, since a stream cannot seek to the directory at its end. */
export class ZipReader {
  private readonly seen = { local: 0, central: 0 };
  private isUnfinished = false;

  constructor(
    private readonly reader: ByteReader,
    private readonly place: Place,
    private readonly scanContent: ScanContent,
  ) {}

  noteStart(start: Buffer): void {
    this.isUnfinished = startsLikeZip(start);
  }

  noteEnd(): void {
    this.isUnfinished = false;
  }

  async readRecord(kind: "local" | "central"): Promise<void> {
    const { reader, place, seen } = this;
    this.isUnfinished = true;
    const header = parseHeader(await reader.read(headerLength(await reader.peek(RECORD_MARGIN), kind)), kind);
    // Each entry has two headers, and counts once.
    if (++seen[kind] > Math.min(seen.local, seen.central) && !place.scan.admitEntry()) {
      // What is at hand is part of an entry that will not be read.
      return void reader.consume(Infinity);
    }
    const entry = inside(place, header.name);
    if (kind === "local") await scanEntry(reader, header, entry, this.scanContent);
    scanMetadata(place.scan, entry.path, header.metadata);
  }

  /** Called at the end of the file. */
  end(): void {
    const { scan, path } = this.place;
    if (this.isUnfinished) scan.skip(path, "the zip archive is damaged or cut short");
    else if (this.seen.central > this.seen.local)
      scan.skip(path, "the zip archive lists entries that could not be found");
  }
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
  async function* checksummed(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      checksum = crc32(chunk, checksum ?? 0);
      yield chunk;
    }
  }
  async function* deflated(source: ByteReader): AsyncGenerator<Buffer> {
    checksum = yield* inflate(source, scan);
  }

  const other = OTHER_METHODS[header.method];
  if (header.method === METHOD.stored || header.size === 0) {
    await scanContent(new ByteReader(checksummed(data)), entry);
  } else if (other) {
    const source = new ByteReader(data);
    await scanContent(new ByteReader(checksummed(decompress(other, source, entry, "embedded"))), entry);
    // Whatever did not decode is searched as it stands.
    await scanContent(source, { ...inside(entry), depth: entry.depth });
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
  return Object.values(METHOD).includes(method) || method in OTHER_METHODS
    ? null
    : `zip compression method ${method} is not supported`;
}
