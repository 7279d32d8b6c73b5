import type { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { requestLogSettings } from "@/lib/base/config/request-log";
import { db } from "@/lib/base/db/client";
import { parseInput } from "@/lib/base/input/parse-input";
import { DAY_MS } from "@/lib/base/time/durations";
import type { BudgetState } from "@/lib/features/admission/rules";
import type { Budget } from "@/lib/features/budgets/budget-view";
import { periodAround } from "@/lib/features/budgets/periods";
import type { KeyRow } from "@/lib/features/keys/key-view";
import { loadKey } from "@/lib/features/keys/load-key";
import { updateKeySchema, type UpdateKeyInput } from "@/lib/features/keys/update-key";
import { sumUsage } from "@/lib/features/usage/storage/sum-usage";
import { readPastTraffic, type PastRequest, type PastTraffic } from "./read-log";
import { refuseRequests, type OwnLimits } from "./refuse-requests";
import { toReplayView, type ReplayView } from "./replay-view";

const REPLAYED_DAYS = 30;

function ownLimits(changes: z.output<typeof updateKeySchema>): OwnLimits {
  const { scopes, ip_allowlist: allowlist, allowed_domains: allowedDomains, disabled = false } = changes;
  return {
    ...(scopes && { scopes }),
    ...(allowlist && { allowlist }),
    ...(allowedDomains && { allowedDomains }),
    maxRequestCost: changes.max_request_cost ?? null,
    disabled,
  };
}

/** Of `total` credits, those that `requests` did not spend, and so were spent before them: at most what `limit` allows. */
function spentEarlier(total: number, requests: PastRequest[], limit: number): number {
  const spent = requests.reduce((sum, { cost, refunded }) => sum + cost - refunded, 0);
  return Math.min(Math.max(total - spent, 0), limit);
}

/** The replay may begin in the middle of a period. What that period had spent by then is known from usage. */
async function budgetAtStart(
  key: KeyRow,
  keyIds: string[],
  budget: Budget,
  traffic: PastTraffic,
): Promise<BudgetState> {
  const { start, end } = periodAround(traffic.from, budget.period, key.workspace.timeZone);
  const { workspaceId, mode } = key;
  const [usage] = await sumUsage({ workspaceId, mode, edges: [start, end], filters: { key_id: keyIds } });
  const replayed = traffic.requests.filter(({ at }) => at < end);
  return {
    ...budget,
    spent: new Map([[start, spentEarlier(usage?.credits ?? 0, replayed, budget.credits)]]),
  };
}

/** Which of the key's logged requests the limits in `input` would have refused. Nothing is saved. */
export async function replayChange(actor: Actor, id: string, input: UpdateKeyInput): Promise<ReplayView> {
  authorize(actor, "keys.read");
  const changes = parseInput(updateKeySchema, input);
  const key = await loadKey(db(), actor, id);
  const { rate_limit: rateLimit = null, credit_ceiling: ceiling = null, budget = null } = changes;
  const isShared = (rateLimit ?? ceiling ?? budget) !== null;
  const keys = isShared
    ? await db().apiKey.findMany({
        where: { workspaceId: key.workspaceId, budgetId: key.budgetId },
        orderBy: { createdAt: "desc" },
      })
    : [key];

  const now = Date.now();
  const days = Math.min(REPLAYED_DAYS, requestLogSettings().REQUEST_LOG_DAYS);
  const traffic = await readPastTraffic(keys, now - days * DAY_MS);
  const admitted = traffic.requests.filter((request) => request.admitted);
  const refused = refuseRequests(admitted, key.id, ownLimits(changes), {
    rateLimit,
    ceiling,
    used: spentEarlier(Number(key.budget.creditsUsed), admitted, ceiling ?? 0),
    budget:
      budget &&
      (await budgetAtStart(
        key,
        keys.map((one) => one.id),
        budget,
        traffic,
      )),
    timeZone: key.workspace.timeZone,
  });
  return toReplayView(traffic, now, refused);
}
