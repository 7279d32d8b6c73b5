import { chargeIdOf, traceIdOf } from "@/lib/base/tracing/request-id";
import { db } from "@/lib/base/db/client";
import type { RequestLog } from "@/lib/base/db/generated/client";
import { ERROR_CODES, type ErrorCode } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";

export interface RequestView {
  trace_id: string;
  created_at: string;
  mode: Mode;
  key_id: string;
  key_name: string;
  scope: string;
  endpoint: string;
  /** False for a management call, which is not usage. */
  metered: boolean;
  target: string | null;
  domain: string;
  tag: string | null;
  /** `ok`, `pending` or an error code. */
  outcome: string;
  /** What the caller was told, for a 400, without the values that it quoted. */
  message: string | null;
  /** The HTTP status that the outcome stands for. Null while pending. */
  status: number | null;
  /** What the target answered with. */
  target_status: number | null;
  cost: number;
  refunded: number;
  charge_id: string | null;
  latency_ms: number | null;
  ip: string | null;
  /** The stream or job that the request is an item of. */
  job_id: string | null;
}

export type LoggedRequest = Omit<RequestLog, "workspaceId" | "planCost" | "settleBy" | "projectId">;

function statusOf(outcome: string): number | null {
  if (outcome === "ok") return 200;
  return Object.hasOwn(ERROR_CODES, outcome) ? ERROR_CODES[outcome as ErrorCode].status : null;
}

export async function toRequestViews(rows: LoggedRequest[]): Promise<RequestView[]> {
  if (rows.length === 0) return [];
  const keys = await db().apiKey.findMany({
    where: { id: { in: [...new Set(rows.map(({ keyId }) => keyId))] } },
    select: { id: true, name: true },
  });
  const names = new Map(keys.map(({ id, name }) => [id, name]));
  return rows.map((row) => ({
    trace_id: traceIdOf(row.id),
    created_at: row.createdAt.toISOString(),
    mode: row.mode,
    key_id: row.keyId,
    key_name: names.get(row.keyId) ?? row.keyId,
    scope: row.scope,
    endpoint: row.endpoint,
    metered: row.metered,
    target: row.target,
    domain: row.domain,
    tag: row.tag,
    outcome: row.outcome,
    message: row.message,
    status: statusOf(row.outcome),
    target_status: row.httpStatus,
    cost: row.cost,
    refunded: row.refunded,
    charge_id: row.cost > 0 ? chargeIdOf(row) : null,
    latency_ms: row.latencyMs,
    ip: row.ip,
    job_id: row.batchId,
  }));
}
