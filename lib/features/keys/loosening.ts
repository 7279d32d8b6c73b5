import { coversNetworks } from "@/lib/base/network/covers-networks";
import type { KeyView } from "./key-view";
import { coversHost } from "@/lib/base/network/read-domains";
import { loosensBudget } from "@/lib/features/budgets/budget-view";

interface LimitRule<Value> {
  /** Completes "You cannot …". */
  what: string;
  /** Whether `after` lets through any request that `before` refuses. */
  loosens(before: Value, after: Value): boolean;
}

function raises(before: number | null, after: number | null): boolean {
  return before !== null && (after === null || after > before);
}

/** Every field that limits a key. A new limit needs a row here, and a place in `keySettings` so that it is audited. */
const RULES = {
  scopes: {
    what: "add a scope",
    loosens: (before, after) => after.some((scope) => !before.includes(scope)),
  },
  ip_allowlist: {
    what: "widen the IP allow-list",
    loosens: (before, after) => before.length > 0 && (after.length === 0 || !coversNetworks(before, after)),
  },
  credit_ceiling: { what: "raise or remove the credit ceiling", loosens: raises },
  budget: { what: "raise or remove the budget, or change its period", loosens: loosensBudget },
  allowed_domains: {
    what: "allow another domain",
    loosens: (before, after) => before !== null && !after?.every((domain) => coversHost(before, domain)),
  },
  max_request_cost: { what: "raise or remove the most that one request may cost", loosens: raises },
  rate_limit: {
    what: "raise or remove the rate limit",
    // `limit` is also the burst, so 600 a minute is looser than 10 a second.
    loosens: (before, after) =>
      before !== null &&
      (after === null ||
        after.limit > before.limit ||
        after.limit * before.window_seconds > before.limit * after.window_seconds),
  },
  expires_at: {
    what: "postpone or remove the expiry",
    loosens: (before, after) => raises(before ? Date.parse(before) : null, after ? Date.parse(after) : null),
  },
  disabled: { what: "enable the key", loosens: (before, after) => before && !after },
} satisfies { [Field in keyof KeyView]?: LimitRule<KeyView[Field]> };

export type LimitField = keyof typeof RULES;
export type Limits = Pick<KeyView, LimitField>;

const LIMIT_RULES: Record<LimitField, LimitRule<unknown>> = RULES;
export const LIMIT_FIELDS = Object.keys(RULES) as LimitField[];

/** The fields, among those that both have, in which `after` allows something that `before` does not. */
export function loosenedFields(before: Partial<Limits>, after: Partial<Limits>): LimitField[] {
  return LIMIT_FIELDS.filter(
    (field) => field in before && field in after && LIMIT_RULES[field].loosens(before[field], after[field]),
  );
}

/** As in "add a scope or enable the key". */
export function describeLoosening(fields: LimitField[]): string {
  return fields.map((field) => RULES[field].what).join(", or ");
}
