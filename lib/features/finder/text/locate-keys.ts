import { readToken, type KeyIdentity } from "@/lib/features/keys/token";
import type { KeyEncoding } from "../finding";
import { readBase64, readEscapes, readHex, readUtf16, type Reading } from "./decodings";
import { hasAnyPrefix, hasBase64Prefix, hasHexPrefix, hasTextPrefix } from "./prefixes";
import type { Sieve } from "./sieve";

export interface LocatedKey extends KeyIdentity {
  encoding: KeyEncoding;
  /** The bytes that spell it. */
  start: number;
  end: number;
}

interface Decoder {
  encoding: KeyEncoding;
  applies: Sieve;
  read(bytes: Buffer): Reading[];
  /** What is tried on the decoded bytes in turn. A fixed tree bounds the work any input can cause. */
  inside: Decoder[];
}

const ESCAPES: Decoder = { encoding: "escape", applies: hasTextPrefix, read: readEscapes, inside: [] };
const UTF_16: Decoder = { encoding: "utf-16", applies: hasTextPrefix, read: readUtf16, inside: [ESCAPES] };
const BASE64: Decoder = { encoding: "base64", applies: hasBase64Prefix, read: readBase64, inside: [] };
const DECODERS: Decoder[] = [
  ESCAPES,
  UTF_16,
  { ...BASE64, inside: [ESCAPES, UTF_16, BASE64] },
  { encoding: "hex", applies: hasHexPrefix, read: readHex, inside: [UTF_16] },
];

// Matches may overlap. One that holds the whole prefix of the next key is a decoy, not a key.
const KEY = /(?=(hd_(?:live|test)_(?![\w-]{0,24}hd_(?:live|test)_[\w-]{32})[\w-]{32}))h/g;

/** Every key in `bytes`, in any encoding, in order of position. */
export function locateKeys(bytes: Buffer): LocatedKey[] {
  if (!hasAnyPrefix(bytes)) return [];
  return search(bytes, DECODERS)
    .sort((left, right) => left.start - right.start)
    .filter(
      (key, index, keys) => key.start !== keys[index - 1]?.start || key.digest !== keys[index - 1]?.digest,
    );
}

function search(bytes: Buffer, decoders: Decoder[]): LocatedKey[] {
  const keys: LocatedKey[] = [];
  for (const { 1: token = "", index } of bytes.toString("latin1").matchAll(KEY)) {
    const identity = readToken(token);
    if (identity) keys.push({ ...identity, encoding: "plain", start: index, end: index + token.length });
  }
  for (const decoder of decoders.filter(({ applies }) => applies(bytes))) {
    for (const reading of decoder.read(bytes)) {
      for (const key of search(reading.bytes, decoder.inside)) {
        const [start, end] = reading.sourceOf([key.start, key.end]);
        const isPercent = decoder === ESCAPES && bytes.subarray(start, end).includes("%");
        keys.push({ ...key, encoding: isPercent ? "percent" : decoder.encoding, start, end });
      }
    }
  }
  return keys;
}
