import type { ReactNode } from "react";
import { ButtonAnchor } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import type { Trouble } from "@/lib/features/billing/alerts/troubles";
import type { SubscriptionView } from "@/lib/features/billing/billing-view";
import { isStripeConfigured, STRIPE_UNSET } from "@/lib/features/billing/stripe/client";
import { readStripeProblem } from "@/lib/features/billing/stripe/read-stripe-problem";
import { acceptsTestCardsPublicly } from "@/lib/features/billing/stripe/test-mode";

/** Asks Stripe, so it streams in after the rest of the page. */
export async function StripeNotice(): Promise<ReactNode> {
  if (!isStripeConfigured()) return <Callout>{STRIPE_UNSET}</Callout>;
  const problem = await readStripeProblem();
  return (
    problem && (
      <Callout tone="warning" title="Payments may not work just now">
        {problem} Your keys, plan and balance are not affected.
      </Callout>
    )
  );
}

export function TestModeNotice(): ReactNode {
  return (
    acceptsTestCardsPublicly() && (
      <Callout tone="warning" title="Payments are in Stripe's test mode">
        Real cards are declined, and test cards buy real credits without any money being paid. If this is not
        a trial, tell whoever runs this service.
      </Callout>
    )
  );
}

export function SampleNotice(): ReactNode {
  return (
    <Callout title="These plans, invoices and statements are samples">
      The demo is not connected to Stripe, so nothing here can be bought and no money was paid.
    </Callout>
  );
}

export function TroubleNotice({
  trouble,
  subscription,
}: {
  trouble: Trouble;
  subscription: SubscriptionView | null;
}): ReactNode {
  const invoiceUrl = trouble.kind === "renewal_failed" && subscription?.open_invoice_url;
  return (
    <Callout
      tone={trouble.severity === "critical" ? "danger" : "warning"}
      title={trouble.title}
      action={
        invoiceUrl && (
          <ButtonAnchor href={invoiceUrl} target="_blank" rel="noreferrer" variant="primary">
            Pay invoice
          </ButtonAnchor>
        )
      }
    >
      {trouble.detail}
    </Callout>
  );
}
