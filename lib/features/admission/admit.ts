import { LRUCache } from "lru-cache";
import type { Scope } from "@/lib/base/access/scopes";
import type { AppError } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";
import type { KeyIdentity } from "@/lib/features/keys/token";
import { redactSecrets } from "@/lib/base/log/redact";
import type { RequestRow } from "./batch-rows";
import { committer } from "./committer";
import { admissions } from "./metrics";
import { keyRefusal, unknownKey } from "./refusals";
import { newRequestId, requestTime, type RequestRef } from "@/lib/base/tracing/request-id";

export const MAX_COST = 1_000_000_000;
const MAX_TARGET_LENGTH = 500;
const NOTE_USE_EVERY_MS = 1000;

export interface AdmissionRequest {
  /** From `identifyKey`, or from the key's row for work that outlives its request. */
  key: KeyIdentity;
  scope: Scope;
  ip: string | null;
  cost: number;
  /** What the request log and usage call it, such as "/v1/scrape". */
  endpoint: string;
  /** From `newRequestId`. Give it to know the id before the charge exists. */
  id?: string;
  /** The URL or query, with its credentials already removed. */
  target?: string;
  domain?: string;
  batchId?: string;
  inQuery?: boolean;
  /** False for a call that manages the workspace: logged, but not usage. */
  metered?: boolean;
  /** False when an earlier admission has counted this request against the rate limits. */
  rated?: boolean;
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
}

interface LastNote {
  at: number;
  use: string;
}

// Only a hint for which queue to join and when to note a use. Postgres decides every request afresh.
const seenKeys = new LRUCache<string, LastNote>({ max: 100_000 });

/** The one way in for every keyed request: checks the key and charges it, durably, or throws the refusal. */
export async function admit(
  request: AdmissionRequest,
  verdict: AdmissionVerdict = { kind: "ok" },
): Promise<Admission> {
  const { keyId, digest } = request.key;
  const lastNote = seenKeys.get(digest);
  const note = { at: Date.now(), use: `${request.scope} ${request.ip} ${request.inQuery}` };
  const row = toRow(
    request,
    verdict,
    lastNote?.use !== note.use || note.at - lastNote.at >= NOTE_USE_EVERY_MS,
  );

  const decision = await committer()
    .decide(row, keyId, lastNote !== undefined)
    .catch((error: AppError) => {
      throw counted(error);
    });
  if (!decision) throw counted(unknownKey());
  const refusal = keyRefusal(decision, row) ?? (verdict.kind === "refused" ? verdict.error : null);
  if (refusal) throw counted(refusal);

  if (row.noted) seenKeys.set(digest, note);
  if (verdict.kind !== "checked") admissions.inc({ outcome: "admitted" });
  const { workspace_id: workspaceId, mode, charged, balance } = decision;
  return { id: row.id, keyId: decision.key_id, workspaceId, mode, charged, balance };
}

function counted(error: AppError): AppError {
  admissions.inc({ outcome: error.code });
  return error;
}

function storable(text: string): string {
  return redactSecrets(text).slice(0, MAX_TARGET_LENGTH).toWellFormed().replaceAll("\0", "");
}

function toRow(request: AdmissionRequest, verdict: AdmissionVerdict, noted: boolean): RequestRow {
  if (!Number.isInteger(request.cost) || request.cost < 0 || request.cost > MAX_COST) {
    throw new RangeError(`A cost must be a whole number of credits up to ${MAX_COST}, not ${request.cost}.`);
  }
  const id = request.id ?? newRequestId();
  return {
    id,
    at_ms: requestTime(id),
    digest: request.key.digest,
    scope: request.scope,
    ip: request.ip,
    cost: request.cost,
    verdict: verdict.kind === "refused" ? verdict.error.code : verdict.kind,
    rated: request.rated ?? true,
    metered: request.metered ?? true,
    endpoint: request.endpoint,
    target: request.target && storable(request.target),
    domain: request.domain ? storable(request.domain) : "",
    batch_id: request.batchId,
    settle_within_ms: verdict.kind === "pending" ? verdict.settleWithinMs : undefined,
    noted,
    in_query: request.inQuery,
  };
}
