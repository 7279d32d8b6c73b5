import { scanMetadata } from "../text/text-scanner";
import { ByteReader } from "./byte-reader";
import { inside, type Place, type ScanContent } from "./place";

const SIGNATURE = "!<arch>\n";
const HEADER_BYTES = 60;
/** A name, then times, owners and a mode that do not matter here, then the size. */
const HEADER = /^(.{16}).{32}(\d[\d ]{9})`\n$/s;

export function isDeb(start: Buffer): boolean {
  return start[0] === 0x21 && start.toString("latin1", 0, 14) === `${SIGNATURE}debian`;
}

/** A Debian package is an `ar` archive of compressed tar archives. Whatever is damaged is left in `reader`. */
export async function scanDeb(reader: ByteReader, place: Place, scanContent: ScanContent): Promise<void> {
  const { scan, path } = place;
  let members = 0;
  let isWhole = true;
  reader.consume(SIGNATURE.length);
  while (isWhole && (await reader.peek(HEADER_BYTES)).length > 0 && scan.admitEntry()) {
    const [, name = "", digits = ""] =
      HEADER.exec((await reader.peek(HEADER_BYTES)).toString("latin1", 0, HEADER_BYTES)) ?? [];
    const size = Number.parseInt(digits, 10);
    isWhole = size >= 0;
    if (!isWhole) break;
    scanMetadata(scan, path, reader.consume(HEADER_BYTES));
    const content = new ByteReader(reader.take(size, () => (isWhole = false)));
    await scanContent(content, inside(place, name.replace(/\/? *$/, "")));
    await reader.read(size % 2);
    members++;
  }
  // The format's version, the control files and the data.
  if (!isWhole || members < 3) scan.skip(path, "the Debian package is damaged or cut short");
}
