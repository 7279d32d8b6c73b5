import type { ReactNode } from "react";
import { formatCredits, formatNumber } from "@/components/format";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import { setLowBalanceAlertAction } from "../actions";
import { AutoTopUpRow } from "./auto-top-up-row";
import type { SectionProps } from "./section-props";

function AlertDialog({ workspaceId, billing }: SectionProps): ReactNode {
  return (
    <FormDialog
      title="Low-balance alert"
      description="The alert is sent once. It is sent again only if the balance rises above this number and then falls below it."
      trigger={<Button>Change alert</Button>}
      action={setLowBalanceAlertAction.bind(null, workspaceId)}
      submitLabel="Save"
      success="Alert saved"
    >
      <Field
        name="below"
        label="Alert below this many credits"
        hint="Leave it empty to use a tenth of your plan's monthly credits."
        optional
      >
        <Input
          inputMode="numeric"
          defaultValue={billing.low_balance_follows_plan ? "" : formatNumber(billing.low_balance_below)}
        />
      </Field>
    </FormDialog>
  );
}

export function SafeguardsCard({
  manages,
  forSale,
  ...section
}: SectionProps & { manages: boolean; forSale: boolean }): ReactNode {
  const { billing } = section;
  return (
    <Card title="When credits run low" flush>
      <SettingsRow
        title="Low-balance alert"
        description={`Owners get an email when fewer than ${formatCredits(billing.low_balance_below)} are left, and another when the balance is empty.`}
      >
        {manages && <AlertDialog {...section} />}
      </SettingsRow>
      {forSale && <AutoTopUpRow {...section} />}
    </Card>
  );
}
