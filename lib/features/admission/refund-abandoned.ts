import { db } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import type { RequestRef } from "@/lib/base/tracing/request-id";
import { settleIn } from "./settle";

const BATCH_SIZE = 500;

async function refundPending(which: Prisma.Sql): Promise<number> {
  let refunded = 0;
  for (;;) {
    const pending = await db().$queryRaw<RequestRef[]>`
      SELECT id, key_id AS "keyId" FROM request_log WHERE outcome = 'pending' AND ${which} LIMIT ${BATCH_SIZE}`;
    if (pending.length === 0) return refunded;
    const settlements = pending.map((request) => ({ ...request, outcome: "unavailable" as const }));
    const changed = (await settleIn(db(), settlements)).filter(Boolean).length;
    refunded += changed;
    if (pending.length < BATCH_SIZE || changed === 0) return refunded;
  }
}

/** Refunds the charges whose process died before their work had an outcome. */
export function refundAbandoned(now = new Date()): Promise<number> {
  return refundPending(Prisma.sql`settle_by < ${now}`);
}

/** The same for one stream or job, without waiting, once another process has taken it over. */
export function refundItemsInFlight(batchId: string, admittedBefore: Date): Promise<number> {
  return refundPending(Prisma.sql`batch_id = ${batchId} AND created_at < ${admittedBefore}`);
}
