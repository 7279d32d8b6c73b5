import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import type { BillingView, CompanyView } from "@/lib/features/billing/billing-view";
import { openPortalAction, setFinanceEmailAction } from "../actions";
import type { SectionProps } from "./section-props";

export function companyInLines({ name, address, tax_ids: taxIds }: CompanyView): string[] {
  return [name ?? "", ...address, taxIds ? `Tax ID ${taxIds}` : ""].filter(Boolean);
}

function methodsInWords({ card, subscription, auto_top_up: topUp }: BillingView): string {
  const forPlan = subscription?.card;
  if (forPlan && card && card !== forPlan && topUp && topUp.state !== "off") {
    return `${forPlan} pays for your plan. ${card} pays for automatic top-ups.`;
  }
  return forPlan ?? card ?? "None yet. The card that you first pay with is saved.";
}

function FinanceDialog({ workspaceId, billing }: SectionProps): ReactNode {
  return (
    <FormDialog
      title="Finance email"
      description="This address gets each paid invoice, a monthly statement and billing alerts. It needs no account, and cannot sign in to the workspace."
      trigger={<Button>{billing.finance_email ? "Change address" : "Add address"}</Button>}
      action={setFinanceEmailAction.bind(null, workspaceId)}
      submitLabel="Save"
      success="Finance email saved"
    >
      <Field
        name="email"
        label="Email address"
        hint="Leave it empty to send billing mail to owners only."
        optional
      >
        <Input inputMode="email" autoComplete="off" defaultValue={billing.finance_email ?? ""} />
      </Field>
    </FormDialog>
  );
}

/** For owners. Stripe holds the payment methods and the company's details, so those are changed in its portal. */
export function DetailsCard(section: SectionProps): ReactNode {
  const { workspaceId, billing, mayPay } = section;
  const openPortal = openPortalAction.bind(null, workspaceId);
  return (
    <Card title="Billing details" flush>
      {mayPay && (
        <SettingsRow title="Payment method" description={methodsInWords(billing)}>
          <ActionButton action={openPortal}>
            {billing.card ? "Manage cards and details" : "Add a card"}
          </ActionButton>
        </SettingsRow>
      )}
      {(mayPay || billing.company) && (
        <SettingsRow
          title="Invoices are made out to"
          description={
            billing.company
              ? companyInLines(billing.company).join(", ")
              : "Add your company's name, address and tax ID here, or when you first pay."
          }
        >
          {mayPay && (
            <ActionButton action={openPortal}>
              {billing.company ? "Edit company" : "Add company"}
            </ActionButton>
          )}
        </SettingsRow>
      )}
      <SettingsRow
        title="Finance email"
        description={
          billing.finance_email
            ? `${billing.finance_email} also gets invoices, statements and billing alerts.`
            : "Send invoices and statements to someone who is not a member, such as your accountant."
        }
      >
        <FinanceDialog {...section} />
      </SettingsRow>
    </Card>
  );
}
