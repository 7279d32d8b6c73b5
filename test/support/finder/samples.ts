import { createCipheriv, createHash } from "node:crypto";
import { findKeys, type FindOptions } from "@/lib/features/finder/find-keys";
import type { FindResult } from "@/lib/features/finder/finding";

export function digestOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

/** A well-formed token, the same for the same seed. */
export function sampleKey(seed: string | number = 0, mode = "live"): string {
  const letters = createHash("sha512").update(String(seed)).digest("base64").replace(/\W/g, "");
  return `hd_${mode}_${letters.slice(0, 32)}`;
}

/** Incompressible bytes, the same for the same seed. */
export function noise(length: number, seed = 0): Buffer {
  const key = createHash("md5").update(String(seed)).digest();
  return createCipheriv("aes-128-ctr", key, key).update(Buffer.alloc(length));
}

export function join(...parts: (Buffer | string)[]): Buffer {
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

export function base64(content: Buffer | string): string {
  return Buffer.from(content).toString("base64");
}

export function wrap(text: string, width: number, lineEnd: string): string {
  return (text.match(new RegExp(`.{1,${width}}`, "g")) ?? []).join(lineEnd);
}

export function utf16(text: string, order: "le" | "be"): Buffer {
  const bytes = Buffer.from(text, "utf16le");
  return order === "le" ? bytes : bytes.swap16();
}

/** Rewrites each character with `spell`, which is given its two hex digits. */
export function escapeEach(
  text: string,
  spell: (hex: string, character: string, index: number) => string,
): string {
  return [...text]
    .map((character, index) => spell(character.charCodeAt(0).toString(16), character, index))
    .join("");
}

/** Cuts `bytes` into chunks of the given sizes, over and over. */
export async function* inChunks(bytes: Buffer, sizes: number[]): AsyncGenerator<Buffer> {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    yield bytes.subarray(at, (at += size));
  }
}

export function scan(
  source: Parameters<typeof findKeys>[0],
  options: Partial<FindOptions> = {},
): Promise<FindResult> {
  return findKeys(source, { path: "f", ...options });
}

export function digestsIn({ findings }: FindResult): string[] {
  return findings.map(({ sha256 }) => sha256);
}

export function pathsIn({ findings }: FindResult): string[] {
  return findings.map(({ path }) => path);
}
