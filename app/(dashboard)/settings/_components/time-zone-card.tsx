import type { ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import { can } from "@/lib/base/access/permissions";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { getWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { setTimeZoneAction } from "../actions";

export async function TimeZoneCard(): Promise<ReactNode> {
  const { actor, timeZone: ownZone } = await requireMember();
  const { id, time_zone: zone } = await getWorkspace(actor);
  return (
    <Card flush>
      <SettingsRow
        title="Time zone"
        description={`Budgets reset at midnight in ${zone}. Weeks begin on Monday.`}
      >
        {can(actor, "workspace.update") && (
          <FormDialog
            trigger={<Button>Change time zone</Button>}
            title="Change time zone"
            description="Changing the time zone does not reset budgets. Spending so far still counts, and a budget in use never resets early."
            submitLabel="Save"
            success="Time zone changed"
            action={setTimeZoneAction.bind(null, id)}
          >
            <Field
              name="time_zone"
              label="Time zone"
              hint={`A region and a city, such as Europe/Berlin. Your browser is in ${ownZone}.`}
            >
              <Input required defaultValue={zone} list="time-zones" spellCheck={false} />
              <datalist id="time-zones">
                {["UTC", ...Intl.supportedValuesOf("timeZone")].map((name) => (
                  <option key={name} value={name} />
                ))}
              </datalist>
            </Field>
          </FormDialog>
        )}
      </SettingsRow>
    </Card>
  );
}
