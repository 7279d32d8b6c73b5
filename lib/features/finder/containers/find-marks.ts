import { isUtf8 } from "node:buffer";
import { crc32 } from "node:zlib";
import { BARE_ZLIB, BZIP2, GZIP, XZ, ZSTD, type Compression } from "../compression/compressions";
import { mayBeZlib } from "../compression/trials";
import { findBase64, type Base64Mark } from "../text/base64-runs";
import { recordAt, type RecordKind } from "./zip-records";

/** Bytes that recognising any mark can need. */
export const MARK_MARGIN = 512;

type BinaryMark =
  | { kind: "zip"; record: RecordKind }
  | { kind: "compressed"; format: Compression }
  /** A PNG's pixels are a zlib stream, but one that holds no text. `length` takes in the zlib signature. */
  | { kind: "pixels"; length: number }
  | { kind: "git pack" | "7z" };

/** A place in a file where something that can be opened seems to begin. */
export type Mark = (BinaryMark & { at: number }) | Base64Mark;

type Recogniser = (bytes: Buffer, at: number) => BinaryMark | false | null;

function compressed(format: Compression): Recogniser {
  return (bytes, at) => format.begins(bytes.subarray(at)) && { kind: "compressed", format };
}

function has(bytes: Buffer, at: number, text: string): boolean {
  return bytes.toString("latin1", at, at + text.length) === text;
}

const zlib: Recogniser = (bytes, at) => mayBeZlib(bytes, at) && { kind: "compressed", format: BARE_ZLIB };

/** By the first two bytes of what they recognise. */
const RECOGNISERS: [start: string, Recogniser][] = [
  [
    "PK",
    (bytes, at) => {
      const record = recordAt(bytes, at);
      return record && { kind: "zip", record };
    },
  ],
  ["\x1f\x8b", (bytes, at) => bytes[at + 2] === 8 && { kind: "compressed", format: GZIP }],
  ["\xfd7", compressed(XZ)],
  ["BZ", compressed(BZIP2)],
  ["\x28\xb5", compressed(ZSTD)],
  ...["x\x01", "x^", "x\x9c", "x\xda"].map((start): [string, Recogniser] => [start, zlib]),
  ["ID", (bytes, at) => bytes[at + 4] === 0x78 && has(bytes, at, "IDAT") && { kind: "pixels", length: 6 }],
  ["fd", (bytes, at) => bytes[at + 8] === 0x78 && has(bytes, at, "fdAT") && { kind: "pixels", length: 10 }],
  [
    "PA",
    (bytes, at) =>
      [2, 3].includes(bytes[at + 7] ?? 0) && has(bytes, at, "PACK\0\0\0") && { kind: "git pack" },
  ],
  [
    "7z",
    (bytes, at) =>
      at + 32 <= bytes.length &&
      has(bytes, at, "7z\xbc\xaf\x27\x1c") &&
      crc32(bytes.subarray(at + 12, at + 32)) === bytes.readUInt32LE(at + 8) && { kind: "7z" },
  ],
];
/** For each pair of bytes, one more than the index of its recogniser. */
const BY_START = new Uint8Array(256 * 256);
RECOGNISERS.forEach(([start], index) => (BY_START[Buffer.from(start, "latin1").readUInt16BE()] = index + 1));

/** No archive or compressed stream is valid UTF-8 free of NUL bytes, and both checks are many times quicker than a search. */
export function isText(bytes: Buffer): boolean {
  // A piece of a file may begin or end inside a character, which has up to four bytes.
  const isInsideCharacter = (at: number): boolean => ((bytes[at] ?? 0) & 0xc0) === 0x80;
  let [from, to] = [0, bytes.length - 1];
  while (from < 3 && isInsideCharacter(from)) from++;
  while (to > bytes.length - 4 && isInsideCharacter(to)) to--;
  return isUtf8(bytes.subarray(from, to)) && !bytes.includes(0);
}

function findBinaryMark(bytes: Buffer, from: number, limit: number): Mark | undefined {
  if (from >= limit || isText(bytes.subarray(from))) return undefined;
  let pair = bytes[from] as number;
  for (let at = from, end = Math.min(limit, bytes.length - 1); at < end; at++) {
    pair = ((pair << 8) | (bytes[at + 1] as number)) & 0xffff;
    const number = BY_START[pair] as number;
    const mark = number > 0 && RECOGNISERS[number - 1]?.[1](bytes, at);
    if (mark) return { ...mark, at };
  }
  return undefined;
}

/** Finds the marks of one file in turn, going over each byte once. */
export class MarkFinder {
  /** The file has no binary mark between the reader's position and this one. */
  private clearUntil = 0;

  /** The first mark that begins before `limit`. `position` is that of `bytes` in the file. */
  next(bytes: Buffer, limit: number, position: number): Mark | undefined {
    const binary = findBinaryMark(bytes, Math.max(0, this.clearUntil - position), limit);
    this.clearUntil = position + (binary?.at ?? limit);
    return findBase64(bytes, binary?.at ?? limit) ?? binary;
  }
}
