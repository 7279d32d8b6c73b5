"use client";

import { useState, type ReactNode } from "react";
import { formatCredits, formatMoney } from "@/components/format";
import { ActionButton } from "@/components/forms/action-button";
import { FormDialog } from "@/components/forms/form-dialog";
import type { PlanQuote } from "@/lib/features/billing/plans/quote-plan-change";
import { changePlanAction, quotePlanChangeAction } from "../actions";

interface ChangePlanProps {
  workspaceId: string;
  plan: string;
  planLabel: string;
  isUpgrade: boolean;
  renewalDay: ReactNode;
  /** Follows a monthly price, such as " plus tax". */
  priceNote: string;
  /** For a downgrade: what stays until the renewal, and what is lost then. */
  children?: ReactNode;
}

/** Asks Stripe for the price before it opens, and sends that quote along so that no other amount can be charged. */
export function ChangePlanDialog({
  workspaceId,
  plan,
  planLabel,
  isUpgrade,
  renewalDay,
  priceNote,
  children,
}: ChangePlanProps): ReactNode {
  const [quote, setQuote] = useState<PlanQuote | null>(null);
  const label = `${isUpgrade ? "Upgrade" : "Downgrade"} to ${planLabel}`;
  return (
    <>
      <ActionButton
        variant={isUpgrade ? "primary" : "secondary"}
        action={() => quotePlanChangeAction(workspaceId, plan)}
        onSuccess={setQuote}
      >
        {label}
      </ActionButton>
      {quote && (
        <FormDialog
          open
          onOpenChange={() => setQuote(null)}
          title={`${label}?`}
          description={
            <>
              {isUpgrade && (
                <p className="mb-2">
                  {`You pay ${formatMoney(quote.due_now_cents)} now for the rest of this billing period`}
                  {quote.tax_cents > 0 && `, including ${formatMoney(quote.tax_cents)} tax`}
                  {`. You get ${formatCredits(quote.credits_now)} and the higher limits at once.`}
                </p>
              )}
              {children && <p className="mb-2">{children}</p>}
              <p>
                From {renewalDay}, you pay{" "}
                <span>{`${formatMoney(quote.monthly_cents)} a month${priceNote}.`}</span>
              </p>
            </>
          }
          action={() => changePlanAction(workspaceId, plan, quote)}
          submitLabel={isUpgrade ? "Pay and upgrade" : "Downgrade"}
          success={isUpgrade ? `Upgraded to ${planLabel}` : "Downgrade scheduled"}
        />
      )}
    </>
  );
}
