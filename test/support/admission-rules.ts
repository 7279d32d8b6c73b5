import { networkMatcher } from "@/lib/base/network/address";

// The rules of admission, stated plainly. The SQL is held to them by test/integration/features/admission/rules.test.ts.
// Time stands still here: rate limits are long enough that no allowance returns during a test.

/** Why the request is refused, in the order that the checks run; or null. */
function refusal({ key, budget, wallet }, request) {
  const cost = key.mode === "live" ? request.cost : 0;
  if (key.revoked) return "revoked";
  if (key.expired) return "expired";
  if (key.disabled) return "disabled";
  if (key.allowlist.length > 0 && !networkMatcher(key.allowlist)(request.ip)) return "unauthorized_ip";
  if (!key.scopes.includes(request.scope)) return "insufficient_scope";
  if (key.rateLimit !== null && budget.requests >= key.rateLimit) return "rate_limited";
  if (budget.ceiling !== null && (budget.used >= budget.ceiling || budget.used + cost > budget.ceiling)) {
    return "key_ceiling_exceeded";
  }
  if (cost > 0 && cost > wallet.balance) return "workspace_balance";
  return null;
}

/** Applies one request. A refusal changes nothing, and plan credits are spent first. */
export function admitByRules(account, request) {
  const refused = refusal(account, request);
  if (refused) return { outcome: refused };
  const { key, budget, wallet } = account;
  const charged = key.mode === "live" ? request.cost : 0;
  const fromPlan = Math.min(charged, wallet.planCredits);
  wallet.balance -= charged;
  wallet.planCredits -= fromPlan;
  budget.used += charged;
  if (key.rateLimit !== null) budget.requests += 1;
  return {
    outcome: "ok",
    charged,
    balance: wallet.balance,
    charge: { account, charged, fromPlan, refunded: false },
  };
}

/** A refund undoes its charge, once. */
export function refundByRules(charge) {
  if (charge.refunded) return;
  charge.refunded = true;
  charge.account.wallet.balance += charge.charged;
  charge.account.wallet.planCredits += charge.fromPlan;
  charge.account.budget.used -= charge.charged;
}
