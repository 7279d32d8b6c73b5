import { beginsLikeZlib } from "../compression/trials";
import type { ByteReader } from "../containers/byte-reader";

// A key in base64 is found as text, with no decoding. Compressed data in base64 has no such trace, so it is decoded.

export interface Base64Mark {
  kind: "base64";
  at: number;
  /** It starts like compressed data or an archive. Otherwise it is only long, and may hold such data further in. */
  hasSignature: boolean;
  /** It is a picture or a WebAssembly program. Bundles hold these by the megabyte, so they are only searched as text. */
  isMedia?: boolean;
  /** It stands in a diff, where this character opens each line. */
  diffSign?: string;
}

/** The narrowest wrapping that is noticed. */
const MIN_LINE = 32;
/** A key takes more digits than this, however it is compressed. */
const MIN_UNWRAPPED = 56;
/** As a share of the shortest run. Random digits fall below it less than once in ten million. */
const MIN_CAPITALS_AND_NUMERALS = 0.2;
const MIN_UNSIGNED = { unwrapped: 256, line: 60 };
/** How far before its first full line a run may begin, with a short line and the break after it. */
const LOOK_BEHIND = 128;
const LOOK_AHEAD = 320;
const PIECE_BYTES = { first: 2048, largest: 128 * 1024 };

const SLASH = String.raw`(?:\\?/|_|%2[Ff])`;
/** gzip, gzip in base64 twice, xz, bzip2, zstd and its skippable frame, zip, a PDF, 7z, rar and lz4. */
const SIGNATURE = new RegExp(
  String.raw`H4sI|SDRzSU|${SLASH}Td6WFo|Qlpo[M-O][DTjz]FBW|KLUv${SLASH}|[U-X][Cy]pNG|UEsDB|JVBERi0|N3q8ryc|UmFyIRo|BCJNG`,
);
/** WebAssembly, JPEG, GIF and RIFF, which WebP and WAV use. */
const MEDIA_SIGNATURE = /^(?:AGFzbQ|\/9j\/|R0lGOD|UklGR)/;
/** What ends the string, attribute or line that such data is written in. */
const MEDIA_ENDS = Buffer.from("\"'`)<\n ");
const ZLIB_SIGNATURE = /e[AFJN]/g;
const MAX_ZLIB_TRIALS = 2;

const DIGITS = /[\w+/-]+/y;
const ESCAPED_DIGIT = /\\{1,3}(\/)|(?:%|\\u00|&#x)(2[BFbf]);?|&#(4[37]);/y;
const ESCAPED_LINE_END = String.raw`(?:\\{1,2}r)?\\{1,2}n|(?:%0[Dd])?%0[Aa]|(?:&#13;)?&#10;`;
const BEFORE_LINE_END = String.raw`(?:${ESCAPED_LINE_END})?(?:["'] ?[+,]? ?| ?[\\=]?)`;
const AFTER_LINE_END = String.raw`(?:[+-](?=[ \t]))?[ \t]{0,80}(?:(?:[#>*]{1,4}|// )[ \t]{0,40})?(?:(?:\+ ?)?b?["'])?`;
/** Plain or escaped line ends, with indentation, comment signs and the quotes of strings that are joined. */
const LINE_BREAK = new RegExp(
  String.raw`${BEFORE_LINE_END}\r?\n${AFTER_LINE_END}|(?:${ESCAPED_LINE_END}) {0,80}|["'] ?\+ ?["']`,
  "y",
);

function byteSet(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}
/** With the signs that escape a digit or a line end, which would otherwise cut a run into pieces too short to notice. */
const IS_DIGIT = byteSet(/[\w+/%\\-]/);
const IS_CAPITAL_OR_NUMERAL = byteSet(/[A-Z\d]/);
const MAY_CONTINUE = byteSet(/[\r\n&="']/);

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** The digits of the run that `text` begins with. */
function digitsOf(text: string): string {
  const run = new Run();
  run.read(text, Infinity);
  return run.digits;
}

function isZlib(digits: string): boolean {
  return digits.length >= MIN_LINE && beginsLikeZlib(Buffer.from(digits.slice(0, LOOK_AHEAD), "base64"));
}

/** Where in a line of digits compressed data begins. It may be glued to other text, such as a path. */
function signatureIn(line: string): number {
  const at = line.search(SIGNATURE);
  if (at >= 0) return at;
  ZLIB_SIGNATURE.lastIndex = 0;
  for (let trials = 0, match; trials < MAX_ZLIB_TRIALS && (match = ZLIB_SIGNATURE.exec(line)); trials++) {
    if (isZlib(digitsOf(line.slice(match.index)))) return match.index;
  }
  return -1;
}

function startsWithSignature(line: string): boolean {
  return line.slice(0, 10).search(SIGNATURE) === 0 || (/^e[AFJN]/.test(line) && isZlib(line));
}

/** Base64 of compressed data is over half capitals and numerals. A long name in source code has only a few. */
function looksLikeName(bytes: Buffer, start: number, end: number): boolean {
  let count = 0;
  for (let at = start; at < end; at++) count += IS_CAPITAL_OR_NUMERAL[bytes[at] as number] as number;
  return count < MIN_CAPITALS_AND_NUMERALS * Math.min(end - start, MIN_UNWRAPPED);
}

/** Whether the digits from `start` to `end` begin something to decode. */
function markFor(bytes: Buffer, start: number, end: number): Base64Mark | undefined {
  const length = end - start;
  if (length < MIN_UNWRAPPED && !MAY_CONTINUE[bytes[end] ?? 0]) return undefined;
  if (looksLikeName(bytes, start, end)) return undefined;
  const from = Math.max(0, start - LOOK_BEHIND);
  const text = bytes.toString("latin1", from, start + LOOK_AHEAD);
  const [lineStart, lineEnd] = [start - from, end - from];
  const line = text.slice(lineStart, lineEnd);
  if (length >= MIN_UNSIGNED.unwrapped && MEDIA_SIGNATURE.test(line)) {
    return { kind: "base64", at: start, hasSignature: false, isMedia: true };
  }
  const offset = signatureIn(line);
  if (offset >= 0) {
    const isInDiff =
      offset === 1 && /[+-]/.test(line.charAt(0)) && (start === 0 || bytes[start - 1] === 0x0a);
    return {
      kind: "base64",
      at: start + offset,
      hasSignature: true,
      diffSign: isInDiff ? line.charAt(0) : undefined,
    };
  }
  const earlier = earlierStart(text, lineStart);
  if (earlier >= 0) return { kind: "base64", at: from + earlier, hasSignature: true };

  const lineBreak = length >= MIN_UNSIGNED.line && matchAt(LINE_BREAK, text, lineEnd);
  const nextLine = lineBreak && matchAt(DIGITS, text, lineEnd + lineBreak[0].length)?.[0];
  const isLong = length >= MIN_UNSIGNED.unwrapped || (!!nextLine && nextLine.length === length);
  // A long string of other escapes is no base64.
  return isLong && digitsOf(line).length >= MIN_UNSIGNED.line
    ? { kind: "base64", at: start, hasSignature: false }
    : undefined;
}

/** Where a signature stands before `lineStart`, if one run leads from it to there. */
function earlierStart(text: string, lineStart: number): number {
  const at = text.slice(0, lineStart).search(SIGNATURE);
  return at >= 0 && at + new Run().read(text.slice(at), Infinity).used > lineStart ? at : -1;
}

/** The first run of base64 that is worth decoding and begins before `limit`. */
export function findBase64(bytes: Buffer, limit: number): Base64Mark | undefined {
  const lastEnd = Math.min(bytes.length, limit + LOOK_BEHIND + MIN_LINE);
  // Looks back from where a line would end, so that most bytes of ordinary text are never read.
  for (let last = MIN_LINE - 1; last < lastEnd;) {
    let before = last;
    while (before > last - MIN_LINE && IS_DIGIT[bytes[before] as number]) before--;
    if (before > last - MIN_LINE) {
      last = before + MIN_LINE;
      continue;
    }
    let end = last + 1;
    while (end < bytes.length && end - before <= LOOK_AHEAD && IS_DIGIT[bytes[end] as number]) end++;
    const mark = markFor(bytes, before + 1, end);
    if (mark) return mark.at < limit ? mark : undefined;
    last = end + MIN_LINE;
  }
  return undefined;
}

/** Collects the digits of one run, from one piece of text after another. */
class Run {
  digits = "";

  constructor(private readonly diffSign?: string) {}

  /** Reads to the end of the run, or until `limit` is passed. */
  read(text: string, limit: number): { used: number; isOver: boolean } {
    let at = 0;
    while (at < limit) {
      const digits = matchAt(DIGITS, text, at)?.[0];
      const escaped = digits ? null : matchAt(ESCAPED_DIGIT, text, at);
      const length = digits?.length ?? escaped?.[0].length ?? this.breakAt(text, at);
      if (length === 0) return { used: at, isOver: true };
      if (digits) this.digits += digits;
      if (escaped)
        this.digits +=
          escaped[1] ?? String.fromCharCode(escaped[2] ? parseInt(escaped[2], 16) : Number(escaped[3]));
      at += length;
    }
    return { used: at, isOver: false };
  }

  /** The length of the line break at `at`, or 0 if the run does not go on after it. */
  private breakAt(text: string, at: number): number {
    let length = matchAt(LINE_BREAK, text, at)?.[0].length ?? 0;
    if (length === 0) return 0;
    if (text[at + length] === this.diffSign) length++;
    const next = matchAt(DIGITS, text, at + length)?.[0];
    const goesOn = next ? !startsWithSignature(next) : matchAt(ESCAPED_DIGIT, text, at + length) !== null;
    return goesOn ? length : 0;
  }
}

/** Decodes the run that `reader` stands at. `onText` is given every byte that is consumed. */
export async function* decodeBase64Run(
  reader: ByteReader,
  { diffSign }: Base64Mark,
  onText: (bytes: Buffer) => void,
): AsyncGenerator<Buffer> {
  const run = new Run(diffSign);
  for (let size = PIECE_BYTES.first; ; size = Math.min(4 * size, PIECE_BYTES.largest)) {
    const bytes = await reader.peek(2 * LOOK_AHEAD);
    const text = bytes.toString("latin1", 0, size);
    const isLast = reader.hasAllAtHand && bytes.length <= size;
    const { used, isOver } = run.read(text, isLast ? Infinity : text.length - LOOK_AHEAD);
    onText(reader.consume(used));
    const whole = isOver ? run.digits.length : run.digits.length & ~3;
    if (whole > 1) yield Buffer.from(run.digits.slice(0, whole), "base64");
    if (isOver) return;
    run.digits = run.digits.slice(whole);
  }
}

/** Where a run that `isMedia` ends in `bytes`, or -1. Looking for a few signs is far quicker than checking each digit. */
export function endOfMedia(bytes: Buffer): number {
  let end = bytes.length;
  for (const sign of MEDIA_ENDS) {
    const at = bytes.subarray(0, end).indexOf(sign);
    if (at >= 0) end = at;
  }
  return end < bytes.length ? end : -1;
}
