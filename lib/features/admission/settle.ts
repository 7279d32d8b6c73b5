import type { Tx } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import type { ErrorCode } from "@/lib/base/errors/app-error";
import type { SettlementAnswer, SettlementRow } from "./batch-rows";
import { committer } from "./committer";
import { requestTime, type RequestRef } from "@/lib/base/tracing/request-id";
import { sqlFunction } from "@/lib/base/db/sql-sources";

const LOCK_WAIT_MS = 10_000;

/** How pending work ended. Anything but `ok` is refunded. */
export interface WorkResult {
  outcome: "ok" | ErrorCode;
  /** The status that the target answered with. */
  httpStatus?: number;
  /** From `loggedMessage`. */
  message?: string;
}

export type Settlement = RequestRef & WorkResult & { latencyMs?: number };

function toRow({ id, keyId, outcome, latencyMs, httpStatus, message }: Settlement): SettlementRow {
  return {
    id,
    at_ms: requestTime(id),
    key_id: keyId,
    outcome,
    message,
    refund: outcome !== "ok",
    even_if_settled: false,
    latency_ms: latencyMs && Math.round(latencyMs),
    http_status: httpStatus,
  };
}

/** Ends a pending request, in the next group commit. False when it had been settled already, or never admitted. */
export async function settle(settlement: Settlement): Promise<boolean> {
  return (await committer().settle(toRow(settlement))) === "changed";
}

/** An SQL expression that settles, for a statement that stores results together with their charges. It locks the wallets. */
export function settlingSql(settlements: Settlement[]): Prisma.Sql {
  return Prisma.sql`${Prisma.raw(sqlFunction("settle_now"))}(${JSON.stringify(settlements.map(toRow))}::jsonb, ${LOCK_WAIT_MS}::int)`;
}

/** `settle` within the caller's transaction. Call it last, since admissions wait for the wallets it locks. */
export async function settleIn(tx: Tx, settlements: Settlement[]): Promise<boolean[]> {
  const [{ answers }] = await tx.$queryRaw<
    [{ answers: SettlementAnswer[] }]
  >`SELECT ${settlingSql(settlements)} AS answers`;
  return answers.map((answer) => answer === "changed");
}
