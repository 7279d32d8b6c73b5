import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { authSecret, storageSettings } from "@/lib/base/config/storage";

const FORMAT = "v1";
const CIPHER = "aes-256-gcm";
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export class UnsealError extends Error {
  override readonly name = "UnsealError";
}

function keyFor(secret: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync("sha256", secret, "hypedata", purpose, 32));
}

/** Encrypts for storage. It opens only for the same `purpose`, so one column's value is useless in another. */
export function sealBytes(plain: Uint8Array, purpose: string): Buffer<ArrayBuffer> {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, keyFor(authSecret(), purpose), nonce);
  const encrypted = [cipher.update(plain), cipher.final()];
  return Buffer.concat([nonce, cipher.getAuthTag(), ...encrypted]);
}

export function unsealBytes(sealed: Uint8Array, purpose: string): Buffer {
  for (const secret of [authSecret(), ...storageSettings().AUTH_SECRET_PREVIOUS]) {
    const plain = decrypt(sealed, keyFor(secret, purpose));
    if (plain) return plain;
  }
  throw new UnsealError(
    "A stored secret was encrypted with another AUTH_SECRET; list it in AUTH_SECRET_PREVIOUS.",
  );
}

export function seal(text: string, purpose: string): string {
  return `${FORMAT}.${sealBytes(Buffer.from(text), purpose).toString("base64url")}`;
}

export function unseal(sealed: string, purpose: string): string {
  return unsealBytes(Buffer.from(sealed.slice(FORMAT.length + 1), "base64url"), purpose).toString();
}

function decrypt(bytes: Uint8Array, key: Buffer): Buffer | null {
  try {
    const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]);
  } catch {
    return null;
  }
}

/** The same text under the present AUTH_SECRET. */
export function reseal(sealed: string, purpose: string): string {
  return seal(unseal(sealed, purpose), purpose);
}
