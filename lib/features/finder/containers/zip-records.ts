export type RecordKind = "local" | "central" | "end";

/** Bytes that recognising any record can need. */
export const RECORD_MARGIN = 96;
export const METHOD = { stored: 0, deflate: 8 };

const SIGNATURE = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50, descriptor: 0x08074b50 };
/** A central header repeats the local one's fields two bytes further on. */
const HEADER = { local: { length: 30, shift: 0 }, central: { length: 46, shift: 2 } };
const END_BYTES = 22;
const FLAG = { encrypted: 1, descriptor: 8 };
const ZIP64_FIELD = 1;
const SEE_ZIP64 = 0xffffffff;
const HIGHEST_VERSION = 63;
const HIGHEST_METHOD = 99;
const NAME_SAMPLE_BYTES = 32;
const MARK = Buffer.from("PK");

export interface ZipHeader {
  name: string;
  /** The name, extra fields and comment, set apart so that none runs on into the next. */
  metadata: Buffer;
  method: number;
  isEncrypted: boolean;
  hasDescriptor: boolean;
  checksum: number;
  /** As stored. Null when only the descriptor after the data tells. */
  size: number | null;
}

export function startsLikeZip(start: Buffer): boolean {
  return start.length >= 4 && start.readUInt32LE(0) === SIGNATURE.local;
}

/** A signature alone is not enough: every program that reads zip files holds those four bytes. */
export function recordAt(bytes: Buffer, at: number): RecordKind | null {
  if (bytes.length < at + END_BYTES) return null;
  const signature = bytes.readUInt32LE(at);
  if (signature === SIGNATURE.end) return "end";
  const kind = signature === SIGNATURE.local ? "local" : signature === SIGNATURE.central ? "central" : null;
  if (!kind) return null;
  const { length, shift } = HEADER[kind];
  if (bytes.length < at + length) return null;
  const sampleLength = Math.min(bytes.readUInt16LE(at + shift + 26), NAME_SAMPLE_BYTES);
  const sample = bytes.subarray(at + length, at + length + sampleLength);
  const isPlausible =
    bytes.readUInt8(at + shift + 4) <= HIGHEST_VERSION &&
    bytes.readUInt16LE(at + shift + 8) <= HIGHEST_METHOD &&
    sampleLength > 0 &&
    sample.length === sampleLength &&
    !sample.includes(0);
  return isPlausible ? kind : null;
}

/** The whole length of the header that `bytes` begins with. */
export function headerLength(bytes: Buffer, kind: "local" | "central"): number {
  const { length, shift } = HEADER[kind];
  const comment = kind === "central" ? bytes.readUInt16LE(32) : 0;
  return length + bytes.readUInt16LE(shift + 26) + bytes.readUInt16LE(shift + 28) + comment;
}

export function parseHeader(bytes: Buffer, kind: "local" | "central"): ZipHeader {
  const { length, shift } = HEADER[kind];
  const nameEnd = length + bytes.readUInt16LE(shift + 26);
  const name = bytes.subarray(length, nameEnd);
  const extra = bytes.subarray(nameEnd);
  const flags = bytes.readUInt16LE(shift + 6);
  const hasDescriptor = (flags & FLAG.descriptor) !== 0;
  const stated = bytes.readUInt32LE(shift + 18);
  const size = stated === SEE_ZIP64 ? zip64Size(extra) : stated;
  return {
    name: name.toString(),
    metadata: Buffer.concat([name, Buffer.from("\n"), extra]),
    method: bytes.readUInt16LE(shift + 8),
    isEncrypted: (flags & FLAG.encrypted) !== 0,
    hasDescriptor,
    checksum: bytes.readUInt32LE(shift + 14),
    size: hasDescriptor && size === 0 ? null : size,
  };
}

function zip64Size(extra: Buffer): number | null {
  for (let at = 0; at + 20 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === ZIP64_FIELD) return extra.readUIntLE(at + 12, 6);
  }
  return null;
}

/** The checksum in the descriptor that `bytes` begins with, whose signature is optional. */
export function descriptorChecksum(bytes: Buffer): number | null {
  if (bytes.length < 8) return null;
  return bytes.readUInt32LE(bytes.readUInt32LE(0) === SIGNATURE.descriptor ? 4 : 0);
}

/**
 * Where data of unstated length ends: at a descriptor that gives the very length passed so far. Descriptors
 * of a zip stored inside this one give other lengths. One without a signature is known by the next header.
 */
export function findDescriptor(bytes: Buffer, passed: number): number {
  const endsData = (start: number, sizeOffset: number): boolean =>
    start >= 0 && bytes.readUInt32LE(start + sizeOffset) === (passed + start) % 2 ** 32;
  for (let at = bytes.indexOf(MARK); at >= 0 && at + 12 <= bytes.length; at = bytes.indexOf(MARK, at + 2)) {
    const signature = bytes.readUInt32LE(at);
    if (signature === SIGNATURE.descriptor && endsData(at, 8)) return at;
    if (signature !== SIGNATURE.local && signature !== SIGNATURE.central) continue;
    const start = [at - 20, at - 12].find((candidate) => endsData(candidate, 4));
    if (start !== undefined) return start;
  }
  return -1;
}
