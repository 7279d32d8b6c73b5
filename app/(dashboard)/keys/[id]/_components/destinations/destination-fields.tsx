"use client";

import { useState, type ReactNode } from "react";
import { Checkbox } from "@/components/forms/choices";
import { Field } from "@/components/forms/field";
import { useFieldProblem } from "@/components/forms/form";
import { Input, Select } from "@/components/forms/inputs";
import { textOf } from "@/components/forms/text-of";
import { Callout } from "@/components/ui/callout";
import { CodeBlock } from "@/components/ui/code";
import type { DestinationKind } from "@/lib/features/destinations/kinds";
import type { DestinationView } from "@/lib/features/destinations/list-destinations";
import type { DestinationForm } from "@/lib/features/destinations/read-destination-form";
import type { Fields } from "@/lib/features/destinations/services/service";
import { KIND_FORMS, type FieldSpec } from "./kind-forms";

export function readDestinationForm(kind: DestinationKind, form: FormData): DestinationForm {
  const read = (name: string): string | null =>
    textOf(form, name) || (form.has(`remove_${name}`) ? null : "");
  return Object.fromEntries(KIND_FORMS[kind].fields.map(({ name }) => [name, read(name)]));
}

interface SpecProps {
  spec: FieldSpec;
  stored?: DestinationView;
  onType: (name: string, value: string) => void;
}

function SpecField({ spec, stored, onType }: SpecProps): ReactNode {
  const { name, label, hint, optional, options, secret } = spec;
  const isSaved = stored?.credential_names.includes(name);
  const defaultValue = stored ? stored.settings[name] : spec.initial;
  return (
    <div className="min-w-0 space-y-2">
      <Field
        name={name}
        label={label}
        optional={optional}
        hint={isSaved ? "Saved, and never shown again. Leave it empty to keep it." : hint}
      >
        {options ? (
          <Select options={options} defaultValue={defaultValue} />
        ) : secret ? (
          <Input type="password" autoComplete="new-password" data-1p-ignore />
        ) : (
          <Input
            defaultValue={defaultValue}
            placeholder={spec.placeholder}
            spellCheck={false}
            autoCapitalize="off"
            onChange={(event) => onType(name, event.target.value.trim())}
          />
        )}
      </Field>
      {isSaved && optional && (
        <Checkbox name={`remove_${name}`} label={`Remove the ${label.toLowerCase()}`} />
      )}
    </div>
  );
}

/** It opens by itself when it has a value or a message to show. */
function RareField(props: SpecProps): ReactNode {
  const { spec, stored } = props;
  const problem = useFieldProblem(spec.name);
  return (
    <details open={Boolean(problem ?? stored?.settings[spec.name]) || undefined} className="text-dense">
      <summary className="text-muted">Advanced</summary>
      <div className="mt-2">
        <SpecField {...props} />
      </div>
    </details>
  );
}

export function DestinationFields({
  kind,
  stored,
}: {
  kind: DestinationKind;
  stored?: DestinationView;
}): ReactNode {
  const { fields, permission, rereading } = KIND_FORMS[kind];
  const [typed, setTyped] = useState<Fields>(stored?.settings ?? {});
  const onType = (name: string, value: string): void => setTyped((before) => ({ ...before, [name]: value }));
  const advice = permission(typed);
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-2">
        {fields.map(
          (spec) => !spec.rare && <SpecField key={spec.name} spec={spec} stored={stored} onType={onType} />,
        )}
      </div>
      {fields.map(
        (spec) => spec.rare && <RareField key={spec.name} spec={spec} stored={stored} onType={onType} />,
      )}
      <div className="text-dense space-y-2">
        <p className="font-medium">The narrowest permission that will do</p>
        <p className="text-muted">{advice.text}</p>
        {advice.code && <CodeBlock label="Policy" code={advice.code} />}
      </div>
      <Callout title="A running program must read its secret again">{rereading}</Callout>
    </>
  );
}
