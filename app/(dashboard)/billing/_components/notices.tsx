import type { ReactNode } from "react";
import { ButtonAnchor } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import type { Trouble } from "@/lib/features/billing/alerts/troubles";
import type { SubscriptionView } from "@/lib/features/billing/billing-view";
import { isStripeConfigured, STRIPE_UNSET } from "@/lib/features/billing/stripe/client";
import { readStripeProblem } from "@/lib/features/billing/stripe/read-stripe-problem";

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
