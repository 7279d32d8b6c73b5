import { pricing } from "@/lib/base/config/pricing";
import { transaction, type Tx } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { DAY_MS } from "@/lib/base/time/durations";
import { accountOf } from "@/lib/features/billing/account";
import { CURRENCY, topUpCredits } from "@/lib/features/billing/prices";
import { dollarsInWords, SAMPLE_INVOICE_PREFIX, topUpInWords } from "@/lib/features/billing/wording";

const TAX_RATE = 0.19;
const TOP_UP = { cents: 2000, discountCents: 400, daysAgo: 33 };
const COMPANY = {
  companyName: "Sample Company GmbH",
  companyAddress: "Musterstraße 1\n10115 Berlin\nDE",
  taxIds: "DE000000000",
  financeEmail: "finance@example.com",
};

interface Sale {
  kind: "plan_period" | "top_up";
  description: string;
  cents: number;
  discountCents: number;
  credits: number;
  createdAt: Date;
}

/** Writes a paid invoice and the payment behind it, as a sync with Stripe would have. Returns its total. */
async function recordSale(tx: Tx, workspaceId: string, sale: Sale, place: number): Promise<number> {
  const { kind, description, cents, discountCents, credits, createdAt } = sale;
  const taxCents = Math.round((cents - discountCents) * TAX_RATE);
  const paidCents = cents - discountCents + taxCents;
  const number = `${SAMPLE_INVOICE_PREFIX}${String(place + 1).padStart(4, "0")}`;
  const paid = { workspaceId, status: "paid", paidCents, createdAt } as const;
  const { id: invoiceId } = await tx.invoice.create({
    data: {
      id: newId("in"),
      ...paid,
      number,
      description,
      currency: CURRENCY,
      totalCents: paidCents,
      discountCents,
      taxCents,
    },
  });
  await tx.payment.create({
    data: { id: newId("pay"), ...paid, kind, cents, credits, invoiceId, deliveredAt: createdAt },
  });
  return paidCents;
}

/** Gives the sample workspace a company, an invoice for each month of its plan, and one discounted top-up. */
export function addSampleBilling(workspaceId: string): Promise<void> {
  return transaction(async (tx) => {
    await accountOf(tx, workspaceId);
    await tx.billingAccount.update({ where: { workspaceId }, data: COMPANY });
    const months = await tx.ledgerEntry.findMany({ where: { workspaceId, kind: "plan" } });
    const plan = {
      kind: "plan_period",
      description: "Pro plan",
      cents: pricing().plans.pro.monthly_cents ?? 0,
      discountCents: 0,
    } as const;
    const credits = topUpCredits(TOP_UP.cents);
    const createdAt = new Date(Date.now() - TOP_UP.daysAgo * DAY_MS);
    const sales: Sale[] = [
      ...months.map((entry) => ({ ...plan, credits: Number(entry.credits), createdAt: entry.createdAt })),
      { kind: "top_up", description: topUpInWords(credits), ...TOP_UP, credits, createdAt },
    ];
    sales.sort((one, other) => one.createdAt.getTime() - other.createdAt.getTime());
    for (const [place, sale] of sales.entries()) {
      const paidCents = await recordSale(tx, workspaceId, sale, place);
      if (sale.kind !== "top_up") continue;
      const description = `Credits bought for ${dollarsInWords(paidCents)}`;
      await tx.ledgerEntry.create({
        data: { id: newId("led"), workspaceId, kind: "purchase", credits, description, createdAt },
      });
      await tx.wallet.update({ where: { workspaceId }, data: { balance: { increment: credits } } });
    }
  });
}
