import { readToken, type KeyIdentity } from "@/lib/features/keys/token";
import type { KeyEncoding } from "../finding";
import {
  readBase64,
  readEscapes,
  readHex,
  readJoined,
  readUtf16,
  readWithoutInvisibles,
  type Reading,
} from "./decodings";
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
  /** For a reading that could make a key out of other text: whether to believe this one, which ends at `end`. */
  accepts?(token: string, source: Buffer, end: number): boolean;
}

const ESCAPES: Decoder = { encoding: "escape", applies: hasTextPrefix, read: readEscapes, inside: [] };
const INVISIBLES: Decoder = {
  encoding: "escape",
  applies: hasTextPrefix,
  read: readWithoutInvisibles,
  inside: [ESCAPES],
};
const SPLITS: Decoder = {
  encoding: "escape",
  applies: hasTextPrefix,
  read: readJoined,
  inside: [],
  accepts: looksIssued,
};
const UTF_16: Decoder = { encoding: "utf-16", applies: hasTextPrefix, read: readUtf16, inside: [ESCAPES] };
const BASE64: Decoder = { encoding: "base64", applies: hasBase64Prefix, read: readBase64, inside: [] };
const DECODERS: Decoder[] = [
  ESCAPES,
  INVISIBLES,
  SPLITS,
  UTF_16,
  { ...BASE64, inside: [ESCAPES, UTF_16, BASE64] },
  { encoding: "hex", applies: hasHexPrefix, read: readHex, inside: [UTF_16] },
];

/** 32 random letters and digits change between lower case, capitals and digits about 19 times, and hardly ever so seldom. */
const MIN_CASE_CHANGES = 6;

// Matches may overlap. One that holds the whole prefix of the next key is a decoy, not a key.
const KEY = /(?=(hd_(?:live|test)_(?![\w-]{0,24}hd_(?:live|test)_[\w-]{32})[\w-]{32}))h/g;

/** A placeholder and the word on the next line must not add up to a key. Ours are random, and end where their word does. */
function looksIssued(token: string, source: Buffer, end: number): boolean {
  const body = token.slice("hd_live_".length);
  const caseChanges = body.match(/[a-z](?=[^a-z])|[A-Z](?=[^A-Z])|\d(?=\D)/g)?.length ?? 0;
  return (
    !/[_-]/.test(body) &&
    caseChanges >= MIN_CASE_CHANGES &&
    !/\w/.test(source.toString("latin1", end, end + 1))
  );
}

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
        if (decoder.accepts?.(reading.bytes.toString("latin1", key.start, key.end), bytes, end) === false)
          continue;
        const isPercent = decoder === ESCAPES && bytes.subarray(start, end).includes("%");
        keys.push({ ...key, encoding: isPercent ? "percent" : decoder.encoding, start, end });
      }
    }
  }
  return keys;
}
