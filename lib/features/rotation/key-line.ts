import type { Tx } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import { inLine, type Line } from "@/lib/features/destinations/load-destinations";
import { keyStatus, revokedAt } from "@/lib/features/keys/key-status";

/** A key, the keys that it replaces and the keys that replace it, oldest first. */
export function loadLine(tx: Tx, line: Line): Promise<ApiKey[]> {
  return tx.apiKey.findMany({ where: inLine(line), orderBy: [{ createdAt: "asc" }, { id: "asc" }] });
}

export function hasEnded(key: ApiKey): boolean {
  return ["revoked", "expired"].includes(keyStatus(key));
}

/** The keys that replace `keyId`, directly or through others, oldest first. */
export function successorsOf(line: ApiKey[], keyId: string): ApiKey[] {
  const reached = new Set([keyId]);
  return line.filter(
    ({ id, replacesId }) => replacesId !== null && reached.has(replacesId) && reached.add(id),
  );
}

export function hasWorkingSuccessor(line: ApiKey[], keyId: string): boolean {
  return successorsOf(line, keyId).some((key) => keyStatus(key) === "active");
}

/** The key that programs should be using, and so the next to be rotated. */
export function currentKey(line: ApiKey[]): ApiKey | undefined {
  return line.findLast((key) => !hasEnded(key)) ?? line.findLast((key) => !revokedAt(key));
}
