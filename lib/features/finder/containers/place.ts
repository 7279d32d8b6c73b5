import { maskKeys } from "../mask-keys";
import type { Scan } from "../scan";
import type { ByteReader } from "./byte-reader";

const MAX_NAME_CHARACTERS = 512;

/** Where in the source some bytes stand. */
export interface Place {
  scan: Scan;
  path: string;
  /** How many containers are open around them. */
  depth: number;
  /** They have no name of their own: `path` is that of the file that they were unpacked or decoded from. */
  isUnnamed?: boolean;
  /** They come from base64 that begins on this line of the file. */
  encodedAt?: () => number;
  /** They come straight from base64, in which any key that is not compressed is found without decoding. */
  isDecodedText?: boolean;
}

/** Scans what a container holds, reading it to its end. */
export type ScanContent = (reader: ByteReader, place: Place) => Promise<void>;

export function inside(place: Place, name?: string): Place {
  const { scan, path, encodedAt } = place;
  const depth = place.depth + 1;
  if (name === undefined) return { scan, path, depth, encodedAt, isUnnamed: true };
  return { scan, path: `${path}!/${shorten(maskKeys(name))}`, depth };
}

/** Says whether one more container may be opened here, and records it if not. */
export function mayOpen({ scan, path, depth }: Place): boolean {
  if (depth < scan.limits.maxDepth) return true;
  scan.skip(path, `archives are nested more than ${scan.limits.maxDepth} deep`);
  return false;
}

function shorten(name: string): string {
  if (name.length <= MAX_NAME_CHARACTERS) return name;
  // Copied, because a slice would keep the whole name in memory.
  return Buffer.from(`…${name.slice(-MAX_NAME_CHARACTERS)}`).toString();
}
