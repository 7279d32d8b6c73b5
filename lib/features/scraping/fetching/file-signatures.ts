export const GZIP_TRAILER_BYTES = 8;

const INSPECTED_BYTES = 1024;
/** PDF, ZIP and the office files built on it, older office files, PNG, GIF, JPEG, 7z, RAR, xz, zstd. */
const BINARY_STARTS = [
  "%PDF-",
  "PK\x03\x04",
  "\xd0\xcf\x11\xe0",
  "\x89PNG",
  "GIF87a",
  "GIF89a",
  "\xff\xd8\xff",
  "7z\xbc\xaf",
  "Rar!\x1a",
  "\xfd7zXZ",
  "\x28\xb5\x2f\xfd",
];
const TEXT_TYPE = /^\s*text\/|^[^;]*(html|json|javascript|[/+]xml\b)|charset\s*=\s*["']?utf-?16/i;

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;
}

/** Where the compressed data starts, after the optional parts that the flags announce (RFC 1952, section 2.3). */
export function gzipHeaderLength(bytes: Buffer): number {
  const flags = bytes.readUInt8(3);
  let length = 10;
  if (flags & 4) length += 2 + bytes.readUInt16LE(length);
  for (const endsInNul of [flags & 8, flags & 16])
    if (endsInNul) length = bytes.indexOf(0, length) + 1 || bytes.length;
  return flags & 2 ? length + 2 : length;
}

/** Goes by the content, since servers send any file as `application/octet-stream`, and some as `text/html`. */
export function isBinary(bytes: Buffer, contentType = ""): boolean {
  const start = bytes.toString("latin1", 0, 8);
  if (BINARY_STARTS.some((signature) => start.startsWith(signature))) return true;
  const isUtf16 = start.startsWith("\xff\xfe") || start.startsWith("\xfe\xff");
  return !isUtf16 && !TEXT_TYPE.test(contentType) && bytes.subarray(0, INSPECTED_BYTES).includes(0);
}
