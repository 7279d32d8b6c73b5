import type { Metadata } from "next";
import { Suspense, type ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { PageHeader } from "@/components/ui/page-header";
import { can } from "@/lib/base/access/permissions";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { listLedger, readLedgerTotals } from "@/lib/features/billing/list-ledger";
import { readBalanceAttention } from "@/lib/features/billing/read-balance-attention";
import { readBilling } from "@/lib/features/billing/read-billing";
import { listStatements } from "@/lib/features/billing/statements/read-statement";
import { isStripeConfigured } from "@/lib/features/billing/stripe/client";
import { pricing } from "@/lib/base/config/pricing";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { AskStripe } from "./_components/ask-stripe";
import { BalanceStats } from "./_components/balance-stats";
import { BuyCreditsDialog } from "./_components/buy-credits-dialog";
import { DetailsCard } from "./_components/details-card";
import { InvoicesTable } from "./_components/invoices-table";
import { LedgerSum, LedgerTable } from "./_components/ledger-table";
import { SampleNotice, StripeNotice, TestModeNotice, TroubleNotice } from "./_components/notices";
import { PaymentNotice } from "./_components/payment-notice";
import { PlansCard } from "./_components/plans-card";
import { SafeguardsCard } from "./_components/safeguards-card";
import { SampleBadge } from "./_components/sample-badge";
import { StatementsTable } from "./_components/statements-table";

export const metadata: Metadata = { title: "Billing" };

const LATEST = { limit: 6 };

const LIST_LINKS = { statements: "All statements", invoices: "All invoices", ledger: "Full history" };

function ViewAll({ what }: { what: keyof typeof LIST_LINKS }): ReactNode {
  return (
    <ButtonLink href={`/billing/${what}`} size="sm" prefetch={false}>
      {LIST_LINKS[what]}
    </ButtonLink>
  );
}

export default async function BillingPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  const { payment: returnedFrom, from } = await readQuery(searchParams);
  const [billing, troubles, ledger, totals, statements, invoices] = await Promise.all([
    readBilling(actor, returnedFrom),
    readBalanceAttention(actor),
    listLedger(actor, LATEST),
    readLedgerTotals(actor),
    listStatements(actor),
    can(actor, "invoices.read") ? listInvoices(actor, LATEST) : null,
  ]);
  const manages = can(actor, "billing.manage");
  const awaited = billing.payments.some(({ status }) => status === "open");
  const forSale = isStripeConfigured();
  const isSample = workspace.is_sample && !forSale;
  const section = { workspaceId: workspace.id, billing, mayPay: manages && forSale };

  return (
    <>
      <PageHeader
        title="Billing"
        description={
          manages
            ? "Live requests spend credits. Test keys never do."
            : "Live requests spend credits. Only an owner can buy them, change the plan or see invoices."
        }
        actions={section.mayPay && <BuyCreditsDialog workspaceId={workspace.id} terms={pricing().top_up} />}
      />
      {isSample && <SampleNotice />}
      <TestModeNotice />
      {!isSample && (manages || !forSale) && (
        <Suspense>
          <StripeNotice />
        </Suspense>
      )}
      {billing.payments.map((payment) => (
        <PaymentNotice key={payment.id} payment={payment} />
      ))}
      {troubles.map((trouble) => (
        <TroubleNotice key={trouble.kind} trouble={trouble} subscription={billing.subscription} />
      ))}
      <BalanceStats billing={billing} />
      {(forSale || isSample) && <PlansCard {...section} isSample={isSample} />}
      <SafeguardsCard {...section} manages={manages} forSale={forSale} />
      {manages && <DetailsCard {...section} />}
      <Card
        title="Statements"
        description="Your credits month by month. Open a month to see what spent them, print it or export it."
        flush
        actions={
          <>
            {isSample && <SampleBadge />}
            {statements.length > LATEST.limit && <ViewAll what="statements" />}
          </>
        }
      >
        <StatementsTable statements={statements.slice(0, LATEST.limit)} />
      </Card>
      {invoices && (forSale || invoices.data.length > 0) && (
        <Card
          title="Invoices"
          flush
          actions={
            <>
              {isSample && <SampleBadge />}
              {invoices.next_cursor && <ViewAll what="invoices" />}
            </>
          }
        >
          <InvoicesTable invoices={invoices.data} />
        </Card>
      )}
      <Card
        title="Credit history"
        description="Credits that were added, lapsed or taken back. Requests are on the Usage page."
        flush
        actions={ledger.next_cursor && <ViewAll what="ledger" />}
        footer={ledger.data.length > 0 && <LedgerSum totals={totals} />}
      >
        <LedgerTable lines={ledger.data} />
      </Card>
      {section.mayPay && (awaited || from === "portal") && (
        <AskStripe workspaceId={workspace.id} repeatedly={awaited} />
      )}
      <AutoRefresh seconds={30} />
    </>
  );
}
