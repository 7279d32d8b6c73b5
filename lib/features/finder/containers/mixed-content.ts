import { setImmediate as nextTurn } from "node:timers/promises";
import { BARE_ZLIB, openCompressed, type Compression } from "../compression/compressions";
import { hasDynamicBlock, TRIAL_BYTES } from "../compression/trials";
import { decodeBase64Run, endOfMedia, type Base64Mark } from "../text/base64-runs";
import { TextScanner } from "../text/text-scanner";
import { ByteReader } from "./byte-reader";
import { MARK_MARGIN, MarkFinder, type Mark } from "./find-marks";
import { inside, mayOpen, type Place, type ScanContent } from "./place";
import { ZipReader } from "./zip";

/** Random bytes look like the start of zlib data once in 64 KiB. A file made of such starts would cost a trial each. */
const FALSE_STARTS = { free: 200, oneMorePerBytes: 512 };

/**
 * Searches any file as text, and opens what is met on the way: zip entries, compressed streams, git packs and base64.
 * Any of them may begin anywhere, such as after an installer's script. `triedAt` is a place that was opened already.
 */
export async function scanMixedContent(
  reader: ByteReader,
  place: Place,
  scanContent: ScanContent,
  triedAt?: number,
): Promise<void> {
  await new MixedContent(reader, place, scanContent).scan(triedAt);
}

class MixedContent {
  private readonly text: TextScanner;
  private readonly zip: ZipReader;
  private opensMarks = true;
  private falseStarts = 0;

  constructor(
    private readonly reader: ByteReader,
    private readonly place: Place,
    private readonly scanContent: ScanContent,
  ) {
    this.text = new TextScanner(place);
    this.zip = new ZipReader(reader, place, scanContent);
  }

  async scan(triedAt?: number): Promise<void> {
    const { reader, text } = this;
    const marks = new MarkFinder();
    this.zip.noteStart(await reader.peek(4));
    for (let bytes: Buffer; (bytes = await reader.peek(2 * MARK_MARGIN)).length > 0;) {
      const limit = reader.hasAllAtHand ? bytes.length : bytes.length - MARK_MARGIN;
      const isOpening = this.opensMarks && !this.place.scan.stopped;
      const mark = isOpening ? marks.next(bytes, limit, reader.position) : undefined;
      text.write(reader.consume(mark?.at ?? limit));
      if (!mark) continue;
      const markAt = reader.position;
      if (markAt !== triedAt) await this.open(mark);
      // What did not open has been put back, and is searched as it stands.
      if (reader.position === markAt) text.write(reader.consume(1));
    }
    text.end();
    if (this.opensMarks) this.zip.end();
  }

  private async open(mark: Mark): Promise<void> {
    const { reader, place, text } = this;
    switch (mark.kind) {
      case "pixels":
        return text.write(reader.consume(mark.length));
      case "7z":
        // One that starts the file has been listed already.
        if (reader.position > 0) place.scan.skip(place.path, "the 7z format cannot be opened");
        return;
      case "zip":
        if (mark.record === "end") this.zip.noteEnd();
        else if (this.mayGoDeeper()) await this.zip.readRecord(mark.record);
        return;
      case "git pack":
        if (this.mayGoDeeper())
          await (await import("./git-pack")).scanGitPack(reader, place, this.scanContent);
        return;
      case "compressed":
        return this.openCompressed(mark.format);
      case "base64":
        return this.openBase64(mark);
    }
  }

  private async openCompressed(format: Compression): Promise<void> {
    const { reader, place } = this;
    const startsAt = reader.position;
    const start = await reader.peek(TRIAL_BYTES);
    const isReal = format.isReal?.(start) ?? true;
    const standing = format === BARE_ZLIB && !hasDynamicBlock(start) ? "guessed" : "embedded";
    if (isReal && this.mayGoDeeper() && place.scan.admitEntry()) {
      await this.scanContent(await openCompressed(format, reader, place, standing), inside(place));
    }
    if (reader.position > startsAt) return;
    if (++this.falseStarts > FALSE_STARTS.free + startsAt / FALSE_STARTS.oneMorePerBytes) {
      place.scan.skip(
        place.path,
        "too much of it only looks like compressed data; the rest was searched as it stands",
      );
      this.opensMarks = false;
    }
    await nextTurn();
  }

  private async openBase64(mark: Base64Mark): Promise<void> {
    const { reader, place, text } = this;
    const { scan } = place;
    if (mark.isMedia) {
      for await (const bytes of reader.until(0, endOfMedia)) text.write(bytes);
      return;
    }
    const encodedAt = place.encodedAt ?? text.lineHere();
    const decoded = decodeBase64Run(reader, mark, (bytes) => text.write(bytes));
    const isOpened = mark.hasSignature
      ? this.mayGoDeeper() && scan.admitEntry()
      : place.depth < scan.limits.maxDepth;
    if (isOpened)
      await this.scanContent(new ByteReader(decoded), { ...inside(place), encodedAt, isDecodedText: true });
    else while (!(await decoded.next()).done);
  }

  private mayGoDeeper(): boolean {
    return (this.opensMarks = mayOpen(this.place));
  }
}
