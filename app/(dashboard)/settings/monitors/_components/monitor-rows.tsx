"use client";

import { useOptimistic, type ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { Checkbox, Switch } from "@/components/forms/choices";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { textOf } from "@/components/forms/text-of";
import { useAction } from "@/components/forms/use-action";
import { Button } from "@/components/ui/button";
import { SettingsRow } from "@/components/ui/card";
import type { MonitorSettings } from "@/lib/features/monitors/settings";
import { saveMonitorsAction } from "../actions";
import { MONITORS, type Monitor } from "./monitors";

interface RowsProps {
  workspaceId: string;
  settings: MonitorSettings;
  defaults: MonitorSettings;
  mayManage: boolean;
}

type RowProps = RowsProps & { monitor: Monitor };

function EditDialog({
  workspaceId,
  settings,
  defaults,
  monitor: { title, note, numbers, option },
}: RowProps): ReactNode {
  const read = (form: FormData): object => ({
    ...Object.fromEntries(numbers.map(({ name }) => [name, textOf(form, name) || defaults[name]])),
    ...(option && { [option.name]: form.has(option.name) }),
  });
  return (
    <FormDialog
      trigger={<Button aria-label={`Edit ${title}`}>Edit</Button>}
      title={title}
      description={note}
      submitLabel="Save"
      success="Monitor saved"
      action={(form) => saveMonitorsAction(workspaceId, read(form))}
    >
      {numbers.map(({ name, label }) => (
        <Field
          key={name}
          name={name}
          label={label}
          hint={`Leave it empty for the default, ${formatNumber(defaults[name])}.`}
        >
          <Input inputMode="numeric" defaultValue={formatNumber(settings[name])} />
        </Field>
      ))}
      {option && <Checkbox {...option} defaultChecked={settings[option.name]} />}
    </FormDialog>
  );
}

function MonitorRow(props: RowProps): ReactNode {
  const { workspaceId, settings, mayManage, monitor } = props;
  const { run } = useAction();
  const [on, show] = useOptimistic(settings[monitor.switchName]);
  const turn = (next: boolean): void =>
    run(
      () => {
        show(next);
        return saveMonitorsAction(workspaceId, { [monitor.switchName]: next });
      },
      { success: `Monitor turned ${next ? "on" : "off"}` },
    );
  return (
    <SettingsRow title={monitor.title} description={monitor.describe(settings)}>
      {mayManage && <EditDialog {...props} />}
      <Switch aria-label={monitor.title} checked={on} onCheckedChange={turn} disabled={!mayManage} />
    </SettingsRow>
  );
}

export function MonitorRows(props: RowsProps): ReactNode {
  return MONITORS.map((monitor) => <MonitorRow key={monitor.title} {...props} monitor={monitor} />);
}
