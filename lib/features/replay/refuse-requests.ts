import { SCOPES } from "@/lib/base/access/scopes";
import { admitByRules, refundByRules, refusalByRules, type KeyState } from "@/lib/features/admission/rules";
import type { PastRequest } from "./read-log";

/** The limits on one key alone. */
export type OwnLimits = Partial<
  Pick<KeyState, "scopes" | "allowlist" | "allowedDomains" | "maxRequestCost" | "disabled">
>;

/** The limits that a key shares with the keys it replaces and is replaced by, as they stood before the first request. */
export type SharedLimits = Pick<KeyState, "rateLimit"> &
  Omit<KeyState["family"], "allowances"> & { timeZone: string };

export interface RefusedRequest {
  request: PastRequest;
  code: string;
}

/** The requests were all admitted once, so only the limits being tried may refuse them. */
function withoutLimits(timeZone: string): KeyState {
  return {
    // The logged cost of a test key's request is already 0.
    mode: "live",
    scopes: SCOPES,
    allowlist: [],
    allowedDomains: [],
    maxRequestCost: null,
    rateLimit: null,
    revokedAt: null,
    expiresAt: null,
    disabled: false,
    family: { ceiling: null, used: 0, budget: null, allowances: new Map() },
    project: { budget: null },
    workspace: {
      balance: Infinity,
      planCredits: 0,
      planRate: null,
      suspended: false,
      timeZone,
      allowances: new Map(),
    },
  };
}

/** A key's own limits give like requests the same answer, so each kind of request is judged once. */
function ownJudge(limits: OwnLimits): (request: PastRequest, paid: number) => string | undefined {
  const key = { ...withoutLimits("UTC"), ...limits };
  const answers = new Map<string, string | undefined>();
  return (request, paid) => {
    const kind = `${request.scope} ${limits.allowlist && request.ip} ${limits.allowedDomains && request.domain} ${request.cost + paid}`;
    if (!answers.has(kind)) answers.set(kind, refusalByRules(key, { ...request, paid })?.outcome);
    return answers.get(kind);
  };
}

/** Runs `requests`, oldest first, through admission's own statement of its rules. A refused request spends nothing. */
export function refuseRequests(
  requests: PastRequest[],
  keyId: string,
  own: OwnLimits,
  { rateLimit, timeZone, ...spend }: SharedLimits,
): RefusedRequest[] {
  const judgeOwn = ownJudge(own);
  const shared = {
    ...withoutLimits(timeZone),
    rateLimit,
    family: { ...spend, allowances: new Map<string, number>() },
  };
  /** What the latest request for each target has cost so far, or null once it is refused. */
  const paidFor = new Map<number, number | null>();

  function judge(request: PastRequest, paid: number): string | undefined {
    const ownRefusal = request.keyId === keyId && judgeOwn(request, paid);
    if (ownRefusal) return ownRefusal;
    const { at, scope, ip, cost, isPart, isItem } = request;
    const decision = admitByRules(shared, { at, scope, ip, cost, rated: !isPart && !isItem });
    if (!("charge" in decision)) return decision.outcome;
    if (request.refunded > 0) refundByRules(decision.charge);
    return undefined;
  }

  const refused: RefusedRequest[] = [];
  for (const request of requests) {
    const paid = request.isPart ? paidFor.get(request.work) : 0;
    // The retry of a refused request would never have been made.
    if (paid === null) continue;
    const code = judge(request, paid ?? 0);
    if (code) refused.push({ request, code });
    paidFor.set(request.work, code ? null : (paid ?? 0) + request.cost);
  }
  return refused;
}
