import { capitalize } from "@/components/format";
import { pick, type Query } from "@/components/usage/links";
import type { Mode } from "@/lib/base/input/fields";
import { KEY_STATUSES } from "@/lib/features/keys/key-status";
import type { ExportKeysInput } from "@/lib/features/keys/list/export-keys";

export const SELECTS = ["status", "show", "project_id", "created_by"];
const WHOLE_KEY_ID = /^key_[\w-]{6}$/;

export const LIST_PARAMETERS = ["q", ...SELECTS, "sort"];

export const STATUSES = [
  ...KEY_STATUSES.map((value) => ({ value, label: capitalize(value) })),
  { value: "any", label: "Any status" },
];

export const VIEWS = [
  { value: "expiring", label: "Expiring in 30 days", filter: { expiring_within_days: 30 } },
  { value: "unused", label: "Unused for 30 days", filter: { unused_for_days: 30 } },
  { value: "unused_90", label: "Unused for 90 days", filter: { unused_for_days: 90 } },
  { value: "breaks_rules", label: "Breaking a rule", filter: { breaks_rules: true } },
];

export const SORTS = [
  { value: "created", label: "Newest first" },
  { value: "name", label: "By name" },
  { value: "spend", label: "Most credits used" },
  { value: "last_used", label: "Most recently used" },
  { value: "expiry", label: "Expiring soonest" },
];

/** Revoked keys are left out until they are asked for. A pasted key is found whichever tab and filters are chosen. */
export function toKeyFilters(query: Query, mode: Mode): ExportKeysInput {
  if (query.q && WHOLE_KEY_ID.test(query.q)) return { q: query.q };
  return {
    mode,
    ...pick(query, ["q", "project_id", "created_by", "sort"]),
    ...(query.status ? query.status !== "any" && { status: query.status } : { hide_revoked: true }),
    ...VIEWS.find(({ value }) => value === query.show)?.filter,
  };
}
