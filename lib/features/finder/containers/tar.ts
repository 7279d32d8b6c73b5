import { scanMetadata } from "../text/text-scanner";
import { ByteReader } from "./byte-reader";
import { inside, type Place, type ScanContent } from "./place";

export const TAR_BLOCK = 512;
const MAX_EXTENSION_BYTES = 1024 * 1024;
/** Headers that describe the next entry: pax, and GNU's long name and long link target. */
const EXTENSION_TYPES = "xXLK";
const DIRECTORY_TYPE = "5";

interface Overrides {
  name?: string;
  size?: number;
}

export function isTar(start: Buffer): boolean {
  return (
    isHeader(start, 0) ||
    (start[257] === 0x75 && /^ustar(\0| {2}\0)/.test(start.toString("latin1", 257, 265)))
  );
}

export async function scanTar(reader: ByteReader, place: Place, scanContent: ScanContent): Promise<void> {
  const { scan, path } = place;
  let isCutShort = false;
  while (!scan.stopped && !isCutShort) {
    const zeros = await reader.skipZeros(TAR_BLOCK);
    const next = await reader.peek(TAR_BLOCK);
    if (isHeader(next, 0)) {
      await scanEntry(reader, place, scanContent, () => (isCutShort = true));
    } else if (next.length === 0) {
      if (zeros > 0) return;
      isCutShort = true;
    } else if (zeros >= 2 * TAR_BLOCK) {
      // Past the end marker; or a hole in the archive, in which case a later header shows it.
      await scanContent(new ByteReader(untilHeader(reader)), inside(place));
      if ((await reader.peek(1)).length === 0) return;
      scan.skip(path, "the tar archive is damaged");
    } else {
      scan.skip(path, "the tar archive is damaged");
      await scanDamagedEntry(reader, place, scanContent);
    }
  }
  if (isCutShort) scan.skip(path, "the tar archive is cut short");
}

/** What follows a damaged header is most likely its file, which may itself be an archive. */
async function scanDamagedEntry(reader: ByteReader, place: Place, scanContent: ScanContent): Promise<void> {
  const start = await reader.peek(2 * TAR_BLOCK);
  scanMetadata(place.scan, place.path, start.subarray(0, 2 * TAR_BLOCK));
  reader.consume(TAR_BLOCK);
  await scanContent(new ByteReader(untilHeader(reader)), inside(place));
}

async function scanEntry(
  reader: ByteReader,
  place: Place,
  scanContent: ScanContent,
  onShort: () => void,
): Promise<void> {
  const { scan } = place;
  const overrides: Overrides = {};
  const extensions: Buffer[] = [];
  let room = MAX_EXTENSION_BYTES;
  let header = reader.consume(TAR_BLOCK);
  while (EXTENSION_TYPES.includes(typeOf(header)) && sizeOf(header) < room) {
    const blocks = await reader.read(sizeOf(header) + paddingAfter(sizeOf(header)));
    Object.assign(overrides, readExtension(typeOf(header), blocks.subarray(0, sizeOf(header))));
    extensions.push(textFieldsOf(header), blocks);
    room -= TAR_BLOCK + blocks.length;
    if (!isHeader(await reader.peek(TAR_BLOCK), 0)) {
      return scanMetadata(scan, place.path, Buffer.concat(extensions));
    }
    header = reader.consume(TAR_BLOCK);
  }
  if (!scan.admitEntry()) return;

  const entry = inside(place, overrides.name ?? nameOf(header));
  const size = typeOf(header) === DIRECTORY_TYPE ? 0 : (overrides.size ?? sizeOf(header));
  if (size > 0) await scanContent(new ByteReader(reader.take(size, onShort)), entry);
  const padding = await reader.read(paddingAfter(size));
  for (const bytes of [...extensions, textFieldsOf(header), padding]) scanMetadata(scan, entry.path, bytes);
}

function untilHeader(reader: ByteReader): AsyncGenerator<Buffer> {
  return reader.until(TAR_BLOCK, (bytes, passed) => {
    for (let at = paddingAfter(passed); at < bytes.length; at += TAR_BLOCK)
      if (isHeader(bytes, at)) return at;
    return -1;
  });
}

function isHeader(bytes: Buffer, at: number): boolean {
  if (bytes.length < at + TAR_BLOCK) return false;
  const stated = octal(bytes, at + 148, at + 156);
  if (!stated) return false;
  let sum = 8 * 0x20;
  for (let index = at; index < at + 148; index++) sum += bytes[index] as number;
  for (let index = at + 156; index < at + TAR_BLOCK; index++) sum += bytes[index] as number;
  return sum === stated;
}

/** Zero unless the field is octal digits between padding. */
function octal(bytes: Buffer, from: number, to: number): number {
  let value = 0;
  for (let at = from; at < to; at++) {
    const byte = bytes[at] as number;
    if (byte >= 0x30 && byte <= 0x37) value = value * 8 + byte - 0x30;
    else if (byte !== 0 && byte !== 0x20) return 0;
  }
  return value;
}

function sizeOf(header: Buffer): number {
  return header[124] === 0x80 ? header.readUIntBE(130, 6) : octal(header, 124, 136);
}

function typeOf(header: Buffer): string {
  return String.fromCharCode(header.readUInt8(156));
}

function nameOf(header: Buffer): string {
  const name = textUpToNul(header, 0, 100);
  const hasFolder = header[345] !== 0 && header.toString("latin1", 257, 263) === "ustar\0";
  return hasFolder ? `${textUpToNul(header, 345, 500)}/${name}` : name;
}

/** The header without its numbers, which would otherwise run on from a name that fills its field. */
function textFieldsOf(header: Buffer): Buffer {
  return Buffer.from(header).fill(0x20, 100, 157).fill(0x20, 257, 265).fill(0x20, 329, 345);
}

function textUpToNul(bytes: Buffer, from: number, to: number): string {
  const nul = bytes.indexOf(0, from);
  return bytes.toString("utf8", from, nul < 0 ? to : Math.min(nul, to));
}

function paddingAfter(size: number): number {
  return (TAR_BLOCK - (size % TAR_BLOCK)) % TAR_BLOCK;
}

function readExtension(type: string, data: Buffer): Overrides {
  if (type === "K") return {};
  if (type === "L") return { name: textUpToNul(data, 0, data.length) };
  const overrides: Overrides = {};
  // Each pax record is "<its own length> <field>=<value>\n".
  for (let at = 0; at < data.length;) {
    const length = parseInt(data.toString("latin1", at, at + 8), 10);
    if (!(length > 0)) break;
    const [, field, value = ""] =
      /^\d+ (path|size)=(.*)\n$/s.exec(data.toString("utf8", at, at + length)) ?? [];
    if (field === "path") overrides.name = value;
    if (field === "size" && /^\d{1,15}$/.test(value)) overrides.size = Number(value);
    at += length;
  }
  return overrides;
}
