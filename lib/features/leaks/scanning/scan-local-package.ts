import type { Skipped } from "@/lib/features/finder/finding";
import type { Place } from "../sources/source";
import { inspectContent } from "./inspect-content";

/** Puts a package that is already at hand through the same finder and response as a published one. */
export function scanLocalPackage(bytes: Uint8Array, place: Place): Promise<Skipped[]> {
  return inspectContent({ source: "local", foundBy: "scan" }, bytes, place);
}
