import { sha256Hex } from "@/lib/base/secrets/digest";

function inKeyOrder(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)));
}

/** The same for requests that differ only in spacing or in the order of their fields. */
export function fingerprint(request: unknown): string {
  return sha256Hex(JSON.stringify(request, inKeyOrder));
}
