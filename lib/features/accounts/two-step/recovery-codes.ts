import { Secret } from "otpauth";
import type { Tx } from "@/lib/base/db/client";
import { sha256Hex } from "@/lib/base/secrets/digest";

const CODES_PER_PERSON = 10;
// 80 bits, which is too many to guess from a stolen digest.
const BYTES_PER_CODE = 10;

/** Codes are base 32, which has no 0, 1 or 8: someone who types those has misread a letter. */
function digestOf(userId: string, code: string): string {
  const letters = code.toUpperCase().replaceAll("0", "O").replaceAll("1", "I").replaceAll("8", "B");
  return sha256Hex(`${userId}:${letters}`);
}

/** Replaces the person's recovery codes. They are returned this once; only digests are kept. */
export async function issueRecoveryCodes(tx: Tx, userId: string): Promise<string[]> {
  const codes = Array.from({ length: CODES_PER_PERSON }, () => new Secret({ size: BYTES_PER_CODE }).base32);
  await tx.recoveryCode.deleteMany({ where: { userId } });
  await tx.recoveryCode.createMany({
    data: codes.map((code) => ({ userId, digest: digestOf(userId, code) })),
  });
  return codes.map((code) => code.replace(/(.{4})(?=.)/g, "$1-"));
}

/** `code` comes without its dashes. */
export async function spendRecoveryCode(tx: Tx, userId: string, code: string): Promise<boolean> {
  const { count } = await tx.recoveryCode.deleteMany({ where: { userId, digest: digestOf(userId, code) } });
  return count === 1;
}
