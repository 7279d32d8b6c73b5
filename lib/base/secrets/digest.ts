import { hash, timingSafeEqual } from "node:crypto";

export function sha256Hex(text: string): string {
  return hash("sha256", text, "hex");
}

/** The token of an `Authorization: Bearer …` header, with the scheme in any letter case. */
export function bearerToken(header: string | null | undefined): string | undefined {
  return header && /^bearer[ \t]/i.test(header) ? header.slice("bearer ".length).trim() : undefined;
}

/** Compares in constant time. With no `expected` token configured, nothing matches. */
export function hasBearerToken(header: string | null | undefined, expected: string | undefined): boolean {
  const given = bearerToken(header);
  if (!given || !expected) return false;
  const [givenBytes, expectedBytes] = [Buffer.from(given), Buffer.from(expected)];
  const sameLength = givenBytes.length === expectedBytes.length;
  return timingSafeEqual(sameLength ? givenBytes : expectedBytes, expectedBytes) && sameLength;
}
