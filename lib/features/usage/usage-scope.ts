import { visibleTo, type Actor } from "@/lib/base/access/actor";
import type { Mode } from "@/lib/base/input/fields";
import type { UsageScope } from "./storage/filter-sql";

/** Always one mode, so that live and test never mix. A test key gets test usage whatever it asks for. */
export function scopeOf(actor: Actor, mode: Mode = "live"): UsageScope {
  return { mode, ...visibleTo(actor) };
}
