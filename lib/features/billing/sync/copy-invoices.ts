import { isDeepStrictEqual } from "node:util";
import type Stripe from "stripe";
import type { Tx } from "@/lib/base/db/client";
import type { Invoice } from "@/lib/base/db/generated/client";
import { mailInvoice } from "../finance/mail-invoice";
import { planLineOf } from "../plans/plan-line";
import { fromUnix, paymentIntentOf, subscriptionOf, sumOf } from "../stripe/objects";
import { PLAN_LABELS } from "../wording";
import type { Snapshot } from "./read-snapshot";

function describe(invoice: Stripe.Invoice): string {
  const line = planLineOf(invoice);
  if (line) return line.prorated ? `Upgrade to ${PLAN_LABELS[line.plan]}` : `${PLAN_LABELS[line.plan]} plan`;
  return invoice.description ?? invoice.lines.data[0]?.description ?? "Invoice";
}

export async function copyInvoices(
  tx: Tx,
  workspaceId: string,
  { invoices, reversals }: Snapshot,
): Promise<void> {
  const [oldest] = invoices;
  if (!oldest) return;
  const rows = await tx.invoice.findMany({
    where: { workspaceId, createdAt: { gte: fromUnix(oldest.created) } },
  });
  const known = new Map(rows.map((row) => [row.id, row]));
  const copies = invoices.map((invoice): Invoice => ({
    id: invoice.id,
    workspaceId,
    number: invoice.number,
    status: invoice.status ?? "open",
    description: describe(invoice),
    currency: invoice.currency,
    totalCents: invoice.total,
    paidCents: invoice.amount_paid,
    taxCents: sumOf(invoice.total_taxes),
    discountCents: sumOf(invoice.total_discount_amounts),
    paymentIntentId: paymentIntentOf(invoice),
    returnedCents:
      reversals.get(paymentIntentOf(invoice) ?? "")?.returned ?? known.get(invoice.id)?.returnedCents ?? 0,
    subscriptionId: subscriptionOf(invoice),
    hostedUrl: invoice.hosted_invoice_url ?? null,
    pdfUrl: invoice.invoice_pdf ?? null,
    createdAt: fromUnix(invoice.created),
  }));
  // Stripe's links expire and differ at each reading, so most rows change: two statements replace them all.
  const changed = copies.filter((copy) => !isDeepStrictEqual(copy, known.get(copy.id)));
  if (changed.length === 0) return;
  await tx.invoice.deleteMany({ where: { workspaceId, id: { in: changed.map(({ id }) => id) } } });
  await tx.invoice.createMany({ data: changed });
  for (const copy of changed) {
    if (copy.status === "paid" && known.get(copy.id)?.status !== "paid") await mailInvoice(tx, copy);
  }
}
