import type { Scope } from "@/lib/base/access/scopes";
import type { AppError } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";
import type { KeyIdentity } from "@/lib/features/keys/token";
import type { Decision, RequestRow } from "./batch-rows";
import { MAX_USER_AGENT_LENGTH } from "./callers";
import { committer } from "./committer";
import { countAdmission } from "./metrics";
import { keyRefusal, unknownKey } from "./refusals";
import { isNoteDue, rememberUse, seenKey } from "./seen-keys";
import { newRequestId, requestTime, type RequestRef } from "@/lib/base/tracing/request-id";
import { loggedMessage, storable } from "./logged-text";

export const MAX_COST = 1_000_000_000;
/** In place of a scope, for a route that every key may call. */
export const ANY_SCOPE = "any";
const MAX_TARGET_LENGTH = 500;

/** What a reply should tell the key's holder, whether the request was admitted or not. */
export type KeyNotices = Pick<Decision, "rate" | "replacement">;

export interface AdmissionRequest {
  /** From `identifyKey`, or from the key's row for work that outlives its request. */
  key: KeyIdentity;
  scope: Scope | typeof ANY_SCOPE;
  ip: string | null;
  cost: number;
  /** What this request has been charged already, when `cost` is for a retry. */
  paid?: number;
  /** What the request log and usage call it, such as "/v1/scrape". */
  endpoint: string;
  /** From `newRequestId`. Give it to know the id before the charge exists. */
  id?: string;
  /** The URL or query, with its credentials already removed. */
  target?: string;
  /** The host that will be fetched, in lower case and without a final dot. It must be among the key's allowed domains. */
  domain?: string;
  /** Already checked by `tagField` or `readTag`. */
  tag?: string;
  userAgent?: string;
  batchId?: string;
  inQuery?: boolean;
  /** False for a call that manages the workspace: logged, but not usage. */
  metered?: boolean;
  /** False when an earlier admission has counted this request against the rate limits. */
  rated?: boolean;
  wantsMetadata?: boolean;
  onNotices?(notices: KeyNotices): void;
}

/** What happens if the key passes every check. */
export type AdmissionVerdict =
  /** The charge is final. */
  | { kind: "ok" }
  /** The charge is refunded unless it is settled in time. */
  | { kind: "pending"; settleWithinMs: number }
  /** Nothing is charged or logged. */
  | { kind: "checked" }
  /** The request is wrong in a way that ranks after the key checks. It is logged and costs nothing. */
  | { kind: "refused"; error: AppError };

export interface Admission extends RequestRef {
  workspaceId: string;
  mode: Mode;
  charged: number;
  balance: number;
  /** For work that may be led on from the request's `domain` to another. Empty means any. */
  allowedDomains: string[];
  /** Null unless the request asked for it. */
  metadata: Record<string, string> | null;
}

/** The one way in for every keyed request: checks the key and charges it, durably, or throws the refusal. */
export async function admit(
  request: AdmissionRequest,
  verdict: AdmissionVerdict = { kind: "ok" },
): Promise<Admission> {
  const seen = seenKey(request.key);
  const row = toRequestRow(request, verdict, isNoteDue(seen, request));
  let decision: Decision | null;
  try {
    decision = await committer().decide(row, request.key.keyId, seen !== undefined);
  } catch (error) {
    throw counted(error as AppError);
  }
  if (!decision) throw counted(unknownKey());
  if (decision.rate || decision.replacement) request.onNotices?.(decision);
  const refusal = keyRefusal(decision, row) ?? (verdict.kind === "refused" ? verdict.error : null);
  if (refusal) throw counted(refusal);

  if (row.noted) rememberUse(request);
  if (verdict.kind !== "checked") countAdmission("admitted");
  return {
    id: row.id,
    keyId: decision.key_id,
    workspaceId: decision.workspace_id,
    mode: decision.mode,
    charged: decision.charged,
    balance: decision.balance,
    allowedDomains: decision.allowed_domains ?? [],
    metadata: decision.metadata ?? null,
  };
}

function counted(error: AppError): AppError {
  countAdmission(error.code);
  return error;
}

export function toRequestRow(
  request: AdmissionRequest,
  verdict: AdmissionVerdict,
  noted: boolean,
): RequestRow {
  const { cost, target, domain, userAgent } = request;
  if (!Number.isInteger(cost) || cost < 0 || cost > MAX_COST) {
    throw new RangeError(`A cost must be a whole number of credits up to ${MAX_COST}, not ${cost}.`);
  }
  const id = request.id ?? newRequestId();
  return {
    id,
    at_ms: requestTime(id),
    digest: request.key.digest,
    scope: request.scope,
    ip: request.ip,
    cost,
    paid: request.paid,
    verdict: verdict.kind === "refused" ? verdict.error.code : verdict.kind,
    message: verdict.kind === "refused" ? loggedMessage(verdict.error) : undefined,
    rated: request.rated ?? true,
    metered: request.metered ?? true,
    endpoint: request.endpoint,
    target: target && storable(target, MAX_TARGET_LENGTH),
    // The end of an overlong host is kept, since that is the part which allowed domains are compared with.
    domain: domain ? storable(domain.slice(-MAX_TARGET_LENGTH), MAX_TARGET_LENGTH) : undefined,
    tag: request.tag,
    batch_id: request.batchId,
    settle_within_ms: verdict.kind === "pending" ? verdict.settleWithinMs : undefined,
    noted: noted || undefined,
    in_query: request.inQuery || undefined,
    user_agent: noted && userAgent ? storable(userAgent, MAX_USER_AGENT_LENGTH) : undefined,
    wants_metadata: request.wantsMetadata,
  };
}
