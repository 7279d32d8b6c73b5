"use client";

import { Plus } from "lucide-react";
import { useState, type ReactNode } from "react";
import { formatCompact, formatCredits, formatMoney } from "@/components/format";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import type { Pricing } from "@/lib/base/config/pricing";
import { readTypedNumber, withoutSymbols } from "@/lib/base/input/typed-number";
import { buyCreditsAction } from "../actions";

/** Multiples of the smallest top-up. */
const SUGGESTIONS = [1, 5, 10, 50];

export function BuyCreditsDialog({
  workspaceId,
  terms,
}: {
  workspaceId: string;
  terms: Pricing["top_up"];
}): ReactNode {
  const { credits_per_dollar: rate, minimum_dollars: minimum } = terms;
  const [typed, setTyped] = useState(String(minimum));
  const dollars = readTypedNumber(withoutSymbols(typed)).value ?? 0;
  return (
    <FormDialog
      title="Buy credits"
      description={`${formatCredits(rate)} for each dollar. Credits that you buy never lapse. Your plan's monthly credits are spent first.`}
      trigger={
        <Button variant="primary">
          <Plus />
          Buy credits
        </Button>
      }
      action={buyCreditsAction.bind(null, workspaceId)}
      submitLabel="Continue to payment"
    >
      <div role="group" aria-label="Suggested amounts" className="grid grid-cols-4 gap-2">
        {SUGGESTIONS.map((multiple) => multiple * minimum).map((amount) => (
          <button
            key={amount}
            type="button"
            aria-pressed={amount === dollars}
            onClick={() => setTyped(String(amount))}
            className="border-line-strong hover:bg-subtle aria-pressed:border-accent aria-pressed:bg-accent-soft rounded-lg border px-1 py-2 tabular-nums"
          >
            <span className="block font-semibold">{formatMoney(amount * 100)}</span>
            <span className="text-muted block text-xs">{formatCompact(amount * rate)}</span>
          </button>
        ))}
      </div>
      <Field
        name="dollars"
        label="Amount in US dollars"
        hint={
          dollars >= minimum
            ? `Buys ${formatCredits(dollars * rate)}.`
            : `From ${formatMoney(minimum * 100)}.`
        }
      >
        <Input inputMode="numeric" value={typed} onChange={(event) => setTyped(event.target.value)} />
      </Field>
      <p className="text-muted text-xs">
        You pay on Stripe&apos;s page, where you can enter a promotion code and your company&apos;s details,
        and see any tax. Your card is saved, but only charged again if you turn on automatic top-up.
      </p>
    </FormDialog>
  );
}
