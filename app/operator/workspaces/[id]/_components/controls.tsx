import type { ReactNode } from "react";
import { capitalize, formatCount, formatCredits } from "@/components/format";
import { Field } from "@/components/forms/field";
import { ConfirmDialog, FormDialog } from "@/components/forms/form-dialog";
import { Input, Select } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import { PLAN_NAMES } from "@/lib/base/config/pricing";
import type { WorkspaceDetail } from "@/lib/features/operator/inspect-workspace";
import { grantAction, resumeAction, setPlanAction, suspendAction, takeBackAction } from "../actions";

interface ControlProps {
  workspace: WorkspaceDetail;
}

function ReasonField({ optional }: { optional?: boolean }): ReactNode {
  return (
    <Field
      name="reason"
      label="Reason"
      optional={optional}
      hint="Mailed to the owners. Every member can read it in the audit log, beside your address."
    >
      <Input required={!optional} />
    </Field>
  );
}

function CreditsFields(): ReactNode {
  return (
    <>
      <Field name="credits" label="Credits">
        <Input required inputMode="numeric" />
      </Field>
      <ReasonField />
    </>
  );
}

export function SuspensionControl({ workspace }: ControlProps): ReactNode {
  const {
    id,
    name,
    suspension,
    open_streams_and_jobs: open,
    days,
    plan_managed_by_stripe: subscribed,
  } = workspace;
  if (suspension) {
    return (
      <FormDialog
        key="resume"
        trigger={<Button variant="primary">Resume</Button>}
        title={`Resume ${name}?`}
        description="Its keys work again from their next request. Streams and jobs that were stopped do not restart."
        submitLabel="Resume workspace"
        success="Workspace resumed"
        action={resumeAction.bind(null, id)}
      >
        <ReasonField optional />
      </FormDialog>
    );
  }
  return (
    <ConfirmDialog
      key="suspend"
      trigger={<Button variant="danger-outline">Suspend</Button>}
      title={`Suspend ${name}?`}
      description="Its members can still sign in, export their data, pay, cancel and revoke keys."
      submitLabel="Suspend workspace"
      success="Workspace suspended"
      action={suspendAction.bind(null, id)}
    >
      <ul className="text-dense list-disc space-y-1 pl-5">
        <li>
          Its keys are refused from their next request. It has made{" "}
          {formatCount(days.at(-1)?.requests ?? 0, "live request")} today.
        </li>
        {open > 0 && (
          <li>
            {formatCount(open, "stream or job", "streams or jobs")} will be stopped, and unused credits
            returned.
          </li>
        )}
        {subscribed && <li>Its Stripe subscription keeps renewing until an owner cancels it.</li>}
      </ul>
      <ReasonField />
    </ConfirmDialog>
  );
}

export function BillingControls({
  workspace: { id, plan, balance, plan_managed_by_stripe: subscribed },
}: ControlProps): ReactNode {
  return (
    <Card title="Plan and credits" flush>
      <SettingsRow
        title={`${capitalize(plan)} plan`}
        description={
          subscribed
            ? "Stripe manages this plan, so it changes with the subscription."
            : "A plan that you set here is not billed."
        }
      >
        {!subscribed && (
          <FormDialog
            trigger={<Button>Change plan</Button>}
            title="Change the plan"
            description="The new plan's limits and monthly credits replace the old plan's at once. Nothing is billed."
            submitLabel="Change plan"
            success="Plan changed"
            action={setPlanAction.bind(null, id)}
          >
            <Field name="plan" label="Plan">
              <Select
                defaultValue={plan}
                options={PLAN_NAMES.map((value) => ({ value, label: capitalize(value) }))}
              />
            </Field>
            <ReasonField optional />
          </FormDialog>
        )}
      </SettingsRow>
      <SettingsRow title={formatCredits(balance)} description="Credits that you grant never expire.">
        <FormDialog
          trigger={<Button>Grant credits</Button>}
          title="Grant credits"
          submitLabel="Grant"
          success="Credits granted"
          action={grantAction.bind(null, id)}
        >
          <CreditsFields />
        </FormDialog>
        <ConfirmDialog
          trigger={<Button>Take back credits</Button>}
          title="Take back credits"
          description={`The balance is ${formatCredits(balance)}. No money is refunded, and automatic top-up is paused.`}
          submitLabel="Take back"
          success="Credits taken back"
          action={takeBackAction.bind(null, id)}
        >
          <CreditsFields />
        </ConfirmDialog>
      </SettingsRow>
    </Card>
  );
}
