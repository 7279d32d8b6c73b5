import type { ReactNode } from "react";
import { formatCredits, formatMoney } from "@/components/format";
import { Callout } from "@/components/ui/callout";
import type { PaymentView } from "@/lib/features/billing/billing-view";

export function PaymentNotice({ payment }: { payment: PaymentView }): ReactNode {
  const { status, kind, cents, credits } = payment;
  const amount = formatMoney(cents);
  const subscribing = kind === "subscribe";
  if (status === "failed" || status === "abandoned") return null;
  if (status === "paid") {
    return (
      <Callout role="status" tone="success" title={`Payment of ${amount} received`}>
        {subscribing ? "Your plan has started." : `${formatCredits(credits)} were added.`}
      </Callout>
    );
  }
  return (
    <Callout role="status" tone="accent" title={`Payment of ${amount} pending`}>
      {subscribing ? "Your plan starts" : `${formatCredits(credits)} are added`} as soon as{" "}
      {status === "open" ? "Stripe confirms it." : "your bank confirms it, which can take several days."}
    </Callout>
  );
}
