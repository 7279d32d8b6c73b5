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
      description={`Charges ${billing.card ?? "the saved card"} without asking, at once if the balance is already below the threshold. Each charge has an invoice.`}
      trigger={<Button>{isOff ? "Set up" : "Edit"}</Button>}
      action={turnOnAutoTopUpAction.bind(null, workspaceId)}
      submitLabel={isOff ? "Turn on" : "Save"}
      success="Automatic top-up is on"
    >
      <Field
        name="below"
        label="When the balance falls below"
        hint="In credits. Leave room for a minute of your traffic."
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
        hint="A runaway key cannot cost more than this in a calendar month (UTC)."
      >
        <Input inputMode="numeric" defaultValue={formatNumber(rule.monthly_cap_cents / 100)} />
      </Field>
    </FormDialog>
  );
}

function Rule({ rule }: { rule: AutoTopUpView }): ReactNode {
  const { below, cents, cents_this_month: used, monthly_cap_cents: cap } = rule;
  return (
    <>
      Buys {formatMoney(cents)} of credits when fewer than {formatNumber(below)} are left. {formatMoney(used)}{" "}
      of the {formatMoney(cap)} monthly cap is used.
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
          <Rule rule={rule} />
        ) : (
          `Buys credits before they run out, up to a monthly cap.${needsCard ? " It needs a saved card." : ""}`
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
