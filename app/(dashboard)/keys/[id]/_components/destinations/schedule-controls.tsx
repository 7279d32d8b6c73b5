"use client";

import { useState, type ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Select } from "@/components/forms/inputs";
import { textOf } from "@/components/forms/text-of";
import { useTimedText } from "@/components/time/clock";
import { AbsoluteTime } from "@/components/time/time";
import { Button } from "@/components/ui/button";
import { SettingsRow } from "@/components/ui/card";
import { deliverNewKeyAction, setScheduleAction } from "@/lib/edges/dashboard/rotation-actions";
import type { ScheduleChoice, ScheduleView } from "@/lib/features/rotation/schedule";

const CHOICES: Record<ScheduleChoice, string> = {
  off: "Off",
  "30_days": "Every 30 days",
  "90_days": "Every 90 days",
  "365_days": "Every 365 days",
  before_expiry: "Before it expires",
};
const OPTIONS = Object.entries(CHOICES).map(([value, label]) => ({ value, label }));

function NextRotation({ schedule, choice }: { schedule: ScheduleView; choice: ScheduleChoice }): ReactNode {
  const at = schedule.next_rotation_at[choice];
  const overdue = useTimedText((now) =>
    at && Date.parse(at) <= now ? "The key is already due, so its rotation starts within a minute." : "",
  );
  if (choice === "off") return "The key is replaced only when you rotate it or it leaks.";
  if (!at)
    return `No rotation is planned. It needs an active key${choice === "before_expiry" ? " with an expiry, whose rotation has not been cancelled" : ""}.`;
  return (
    <>
      {overdue || (
        <>
          The next rotation starts on <AbsoluteTime value={at} />.
        </>
      )}
      {choice === "before_expiry" && " Each new key lasts as long as the one before."}
    </>
  );
}

function ScheduleField({ schedule }: { schedule: ScheduleView }): ReactNode {
  const [choice, setChoice] = useState(schedule.schedule);
  return (
    <Field
      name="schedule"
      label="Rotate this key"
      hint={<NextRotation schedule={schedule} choice={choice} />}
    >
      <Select
        options={OPTIONS}
        value={choice}
        onChange={(event) => setChoice(event.target.value as ScheduleChoice)}
      />
    </Field>
  );
}

const HOW_IT_GOES =
  "We make a new key, write it to every destination, and revoke the old key once its callers have moved. Nobody is shown the new secret.";

interface ScheduleControlsProps {
  workspaceId: string;
  keyId: string;
  schedule: ScheduleView;
  mayManage: boolean;
  /** The current key replaces a leaked one and has no secret yet. */
  isUnclaimed: boolean;
}

export function ScheduleControls({
  workspaceId,
  keyId,
  schedule,
  mayManage,
  isUnclaimed,
}: ScheduleControlsProps): ReactNode {
  const deliverLabel = isUnclaimed ? "Deliver the replacement" : "Rotate and deliver";
  return (
    <SettingsRow
      title={`Scheduled rotation: ${CHOICES[schedule.schedule].toLowerCase()}`}
      description={<NextRotation schedule={schedule} choice={schedule.schedule} />}
    >
      {mayManage && (
        <>
          <FormDialog
            trigger={<Button>{schedule.schedule === "off" ? "Set schedule" : "Change schedule"}</Button>}
            title="Scheduled rotation"
            description={HOW_IT_GOES}
            submitLabel="Save"
            success="Schedule saved"
            action={(form) => setScheduleAction(workspaceId, keyId, textOf(form, "schedule"))}
          >
            <ScheduleField schedule={schedule} />
          </FormDialog>
          <FormDialog
            trigger={<Button>{deliverLabel}</Button>}
            title={`${deliverLabel} now?`}
            description={
              isUnclaimed
                ? "We write its secret to every destination that is not paused. Nobody is shown it."
                : HOW_IT_GOES
            }
            submitLabel={deliverLabel}
            success="The new key is on its way"
            action={() => deliverNewKeyAction(workspaceId, keyId)}
          />
        </>
      )}
    </SettingsRow>
  );
}
