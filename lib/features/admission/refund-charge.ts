import { db } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import { readWallet } from "@/lib/features/ledger/wallet";
import { committer } from "./committer";
import { readChargeId, requestTime } from "@/lib/base/tracing/request-id";

export interface RefundView {
  charge_id: string;
  credits_refunded: number;
  already_refunded: boolean;
  balance: number;
}

/** Gives a charge back, once however often it is asked. For the operator's back ends, which act for every workspace. */
export async function refundCharge(chargeId: string): Promise<RefundView> {
  const ref = readChargeId(chargeId);
  const charge =
    ref && (await db().requestLog.findFirst({ where: { ...ref, createdAt: new Date(requestTime(ref.id)) } }));
  if (!charge) throw notFound("charge");

  const { id, keyId, createdAt, cost, workspaceId } = charge;
  const row = { id, at_ms: createdAt.getTime(), key_id: keyId, refund: true, even_if_settled: true };
  const changed = charge.refunded < cost && (await committer().settle(row)) === "changed";
  const { balance } = await readWallet(db(), workspaceId);
  return { charge_id: chargeId, credits_refunded: cost, already_refunded: cost > 0 && !changed, balance };
}
