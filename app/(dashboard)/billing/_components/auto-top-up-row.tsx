import type { ReactNode } from "react";
import { capitalize, formatCredits, formatMoney, formatNumber } from "@/components/format";
import { ActionButton } from "@/components/forms/action-button";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { SettingsRow } from "@/components/ui/card";
import { Gauge } from "@/components/ui/gauge";
import type { AutoTopUpView } from "@/lib/features/billing/billing-view";
import { pricing } from "@/lib/base/config/pricing";
import { turnOffAutoTopUpAction, turnOnAutoTopUpAction } from "../actions";
import type { SectionProps } from "./section-props";

const TONES = { on: "success", off: "neutral", paused: "warning" } as const;
const SUGGESTED_TOP_UPS_A_MONTH = 10;

function RuleDialog({ workspaceId, billing, isOff }: SectionProps & { isOff: boolean }): ReactNode {
  const { minimum_dollars: minimum, credits_per_dollar: rate } = pricing().top_up;
  const rule = billing.auto_top_up ?? {
    below: billing.low_balance_below,
    cents: minimum * 100,
    monthly_cap_cents: minimum * 100 * SUGGESTED_TOP_UPS_A_MONTH,
  };
  return (
    <FormDialog
      title="Automatic top-up"
      description={`When credits run low, we charge ${billing.card ?? "your saved payment method"} and add more. If the balance is already below your threshold, that happens as soon as you save. You get an invoice each time.`}
      trigger={<Button>{isOff ? "Set up" : "Edit"}</Button>}
      action={turnOnAutoTopUpAction.bind(null, workspaceId)}
      submitLabel={isOff ? "Turn on" : "Save"}
      success="Automatic top-up is on"
    >
      <Field
        name="below"
        label="When the balance falls below"
        hint="In credits. Choose at least what you spend in a minute, since a top-up takes a moment."
      >
        <Input inputMode="numeric" defaultValue={formatNumber(rule.below)} />
      </Field>
      <Field
        name="dollars"
        label="Buy this many dollars of credits"
        hint={`${formatCredits(rate)} for each dollar.`}
      >
        <Input inputMode="numeric" defaultValue={formatNumber(rule.cents / 100)} />
      </Field>
      <Field
        name="monthly_cap"
        label="Monthly cap in dollars"
        hint={`Automatic top-ups stop at this amount${billing.taxed ? ", before tax," : ""} in each calendar month (UTC).`}
      >
        <Input inputMode="numeric" defaultValue={formatNumber(rule.monthly_cap_cents / 100)} />
      </Field>
    </FormDialog>
  );
}

function Rule({ rule, card }: { rule: AutoTopUpView; card: string | null }): ReactNode {
  const { below, cents, cents_this_month: used, monthly_cap_cents: cap } = rule;
  return (
    <>
      Buys {formatMoney(cents)} of credits{card && ` with ${card}`} when fewer than {formatNumber(below)} are
      left. {formatMoney(used)} of the {formatMoney(cap)} monthly cap is used.
      <Gauge
        label="Monthly cap used, in dollars"
        value={used / 100}
        max={cap / 100}
        className="mt-2 max-w-xs"
      />
    </>
  );
}

export function AutoTopUpRow(section: SectionProps): ReactNode {
  const { workspaceId, billing, mayPay } = section;
  const state = billing.auto_top_up?.state ?? "off";
  const rule = state === "off" ? null : billing.auto_top_up;
  const needsCard = mayPay && !billing.card;
  return (
    <SettingsRow
      title={
        <span className="flex items-center gap-2">
          Automatic top-up
          <Badge dot tone={TONES[state]}>
            {capitalize(state)}
          </Badge>
        </span>
      }
      description={
        rule ? (
          <Rule rule={rule} card={billing.card} />
        ) : (
          `Buys credits before they run out, up to a monthly cap.${needsCard ? " Save a payment method first." : ""}`
        )
      }
    >
      {mayPay && !needsCard && <RuleDialog {...section} isOff={!rule} />}
      {mayPay && rule && (
        <ActionButton
          action={turnOffAutoTopUpAction.bind(null, workspaceId)}
          success="Automatic top-up is off"
        >
          Turn off
        </ActionButton>
      )}
    </SettingsRow>
  );
}
