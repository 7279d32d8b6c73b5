import { randomInt } from "node:crypto";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

export function randomLettersAndDigits(length: number): string {
  return Array.from({ length }, () => ALPHABET.charAt(randomInt(ALPHABET.length))).join("");
}

/** An id such as `ws_…`, with 95 random bits. */
export function newId(prefix: string): string {
  return `${prefix}_${randomLettersAndDigits(16)}`;
}
