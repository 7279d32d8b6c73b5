import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { admit } from "@/lib/features/admission/admit";
import { closeAdmission } from "@/lib/features/admission/committer";
import { refundCharge } from "@/lib/features/admission/refund-charge";
import { chargeIdOf } from "@/lib/base/tracing/request-id";
import { db, transaction } from "@/lib/base/db/client";
import { getKey } from "@/lib/features/keys/read-keys";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { readToken } from "@/lib/features/keys/token";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { readWallet } from "@/lib/features/ledger/wallet";
import { admitByRules, refundByRules } from "@/test/support/admission-rules";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";

afterAll(closeAdmission);

const rarely = fc.integer({ min: 0, max: 7 }).map((n) => n === 3);
const keyShape = fc.record({
  workspace: fc.nat(1),
  mode: fc.constantFrom("live", "live", "live", "test"),
  scopes: fc.constantFrom(["scrape"], ["scrape", "serp"], ["scrape", "serp"]),
  allowlist: fc.constantFrom([], [], ["203.0.113.0/24"], ["2001:db8::/32", "198.51.100.9/32"]),
  ceiling: fc.option(fc.nat(30), { freq: 2 }),
  rateLimit: fc.option(fc.integer({ min: 1, max: 8 }), { freq: 2 }),
  revoked: rarely,
  expired: rarely,
  disabled: rarely,
  rotated: fc.boolean(),
});
const requestShape = fc.record({
  account: fc.nat(50),
  scope: fc.constantFrom("scrape", "scrape", "serp"),
  ip: fc.constantFrom("203.0.113.7", "198.51.100.9", "2001:db8::1"),
  cost: fc.nat(6),
  refunds: fc.constantFrom(0, 0, 0, 1, 2),
});
const walletShape = fc.record({ planCredits: fc.nat(20), bought: fc.integer({ min: -8, max: 40 }) });
const history = fc.record({
  wallets: fc.tuple(walletShape, walletShape),
  keys: fc.array(keyShape, { minLength: 2, maxLength: 4 }),
  // At most 20 requests in all, which is within a test key's burst.
  batches: fc.array(fc.array(requestShape, { minLength: 3, maxLength: 10 }), { minLength: 2, maxLength: 2 }),
});

async function makeWallet({ planCredits, bought }) {
  const workspace = await makeWorkspace({ credits: 0 });
  await transaction(async (tx) => {
    await postEntry(tx, {
      workspaceId: workspace.id,
      kind: "plan",
      credits: planCredits,
      description: "Plan",
    });
    await postEntry(tx, { workspaceId: workspace.id, kind: "grant", credits: bought, description: "Bought" });
  });
  return { workspace, planCredits, balance: planCredits + bought };
}

async function makeAccounts(key, wallet) {
  const { owner } = wallet.workspace;
  const first = await makeKey(wallet.workspace, {
    mode: key.mode,
    scopes: key.scopes,
    ip_allowlist: key.allowlist,
    credit_ceiling: key.ceiling,
    rate_limit: key.rateLimit && { limit: key.rateLimit, window_seconds: 86_400 },
  });
  const second = key.rotated && (await rotateKey(owner, first.id));
  const past = (flag) => (flag ? new Date(Date.now() - 1000) : null);
  await db().apiKey.update({
    where: { id: first.id },
    data: { revokedAt: past(key.revoked), expiresAt: past(key.expired), disabledAt: past(key.disabled) },
  });
  const shared = { wallet, budget: { ceiling: key.ceiling, used: 0, requests: 0 } };
  const fresh = { ...key, revoked: false, expired: false, disabled: false };
  return [{ ...shared, key, stored: first }, ...(second ? [{ ...shared, key: fresh, stored: second }] : [])];
}

test(
  "the SQL decides, charges and refunds exactly as the stated rules do",
  { timeout: 120_000 },
  async () => {
    const outcomes = new Set();
    const property = fc.asyncProperty(history, async (shape) => {
      const wallets = await Promise.all(shape.wallets.map(makeWallet));
      const accounts = (
        await Promise.all(shape.keys.map((key) => makeAccounts(key, wallets[key.workspace])))
      ).flat();

      for (const batch of shape.batches) {
        const requests = batch.map((request) => ({
          ...request,
          account: accounts[request.account % accounts.length],
        }));
        const answers = await Promise.allSettled(
          requests.map(({ account, scope, ip, cost }) =>
            admit({ key: readToken(account.stored.secret), scope, ip, cost, endpoint: "rules" }),
          ),
        );
        // Within a batch, keys that have been admitted before go ahead of the others.
        const order = requests
          .map((_, index) => index)
          .sort((a, b) => !requests[a].account.seen - !requests[b].account.seen);
        const refunds = [];
        for (const index of order) {
          const [request, answer] = [requests[index], answers[index]];
          const { charge, ...expected } = admitByRules(request.account, request);
          const { charged, balance } = answer.value ?? {};
          expect(
            answer.value ? { outcome: "ok", charged, balance } : { outcome: answer.reason.code },
          ).toEqual(expected);
          outcomes.add(expected.outcome);
          if (charge) request.account.seen = true;
          if (charge) refunds.push(...Array(request.refunds).fill({ charge, id: chargeIdOf(answer.value) }));
        }
        await Promise.all(refunds.map(({ id }) => refundCharge(id)));
        for (const { charge } of refunds) refundByRules(charge);
      }

      for (const { workspace, balance, planCredits } of wallets) {
        expect(await readWallet(db(), workspace.id)).toMatchObject({ balance, planCredits });
      }
      for (const { wallet, stored, budget } of accounts) {
        expect((await getKey(wallet.workspace.owner, stored.id)).credits_used).toBe(budget.used);
      }
    });
    await fc.assert(property, { seed: 20_261_220, numRuns: 40, endOnFailure: true });

    expect(outcomes.size).toBe(9);
    expect((await reconcile()).differences).toEqual([]);
  },
);
