import { setLowBalanceAlert } from "@/lib/features/billing/alerts/set-low-balance-alert";
import { setFinanceEmail } from "@/lib/features/billing/finance/set-finance-email";
import { quotePlanChange } from "@/lib/features/billing/plans/quote-plan-change";
import { monthOf } from "@/lib/features/billing/statements/months";
import { readMonthsInvoices } from "@/lib/features/billing/statements/read-months-invoices";
import { listStatements, readStatement } from "@/lib/features/billing/statements/read-statement";
import { refreshBilling } from "@/lib/features/billing/refresh-billing";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { listLedger, readLedgerTotals } from "@/lib/features/billing/list-ledger";
import { setPlan } from "@/lib/features/billing/operator/set-plan";
import { takeBackCredits } from "@/lib/features/billing/operator/take-back-credits";
import { openPortal } from "@/lib/features/billing/open-portal";
import { cancelSubscription, resumeSubscription } from "@/lib/features/billing/plans/cancel-subscription";
import { changePlan } from "@/lib/features/billing/plans/change-plan";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { readBalanceAttention } from "@/lib/features/billing/read-balance-attention";
import { readBalanceOutlook, readBilling } from "@/lib/features/billing/read-billing";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { turnOffAutoTopUp, turnOnAutoTopUp } from "@/lib/features/billing/top-ups/set-auto-top-up";
import { grantCredits } from "@/lib/features/ledger/grant-credits";
import { readBalance } from "@/lib/features/ledger/wallet";
import type { Operation } from "../operation";

const manage = (name, run, endsIn?): Operation => ({ name, needs: ["billing.manage"], run, endsIn });

export const operations: Operation[] = [
  ...[
    readBalance,
    readBilling,
    readBalanceOutlook,
    readBalanceAttention,
    listLedger,
    readLedgerTotals,
    listStatements,
  ].map((read): Operation => ({ name: read.name, needs: ["balance.read"], run: read })),
  { name: "listInvoices", needs: ["invoices.read"], run: (actor) => listInvoices(actor) },
  {
    name: "grantCredits",
    needs: ["credits.grant"],
    run: (actor) => grantCredits(actor, { credits: 1, reason: "Matrix" }),
  },
  {
    name: "takeBackCredits",
    needs: ["credits.grant"],
    run: (actor) => takeBackCredits(actor, { credits: 1, reason: "Matrix" }),
  },
  { name: "setPlan", needs: ["credits.grant"], run: (actor) => setPlan(actor, { plan: "enterprise" }) },
  manage("setLowBalanceAlert", (actor) => setLowBalanceAlert(actor, { below: 10 })),
  {
    name: "readStatement",
    needs: ["balance.read", "usage.read"],
    run: (actor) => readStatement(actor, { month: monthOf(Date.now()) }),
  },
  {
    name: "readMonthsInvoices",
    needs: ["invoices.read"],
    run: (actor) => readMonthsInvoices(actor, { month: "2030-01" }),
  },
  manage("setFinanceEmail", (actor) => setFinanceEmail(actor, { email: "finance@example.com" })),
  manage("quotePlanChange", (actor) => quotePlanChange(actor, { plan: "pro" }), "conflict"),
  manage("turnOffAutoTopUp", turnOffAutoTopUp),
  manage(
    "turnOnAutoTopUp",
    (actor) => turnOnAutoTopUp(actor, { below: 10, dollars: 10, monthly_cap: 10 }),
    "conflict",
  ),
  manage("refreshBilling", refreshBilling),
  manage("buyCredits", (actor) => buyCredits(actor, { dollars: 10 }), "not_configured"),
  manage("openPortal", openPortal, "not_configured"),
  manage("subscribe", (actor) => subscribe(actor, { plan: "pro" }), "conflict"),
  manage("changePlan", (actor) => changePlan(actor, { plan: "pro" }), "conflict"),
  manage("cancelSubscription", cancelSubscription, "conflict"),
  manage("resumeSubscription", resumeSubscription, "conflict"),
];
