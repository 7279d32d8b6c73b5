"use client";

import { useState, type ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Select } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import { addDestinationAction } from "@/lib/edges/dashboard/rotation-actions";
import { DESTINATION_KINDS, type DestinationKind } from "@/lib/features/destinations/kinds";
import { DestinationFields, readDestinationForm } from "./destination-fields";
import { KIND_FORMS } from "./kind-forms";

const KINDS = DESTINATION_KINDS.map((value) => ({ value, label: KIND_FORMS[value].label }));

export function AddDestinationDialog({
  workspaceId,
  keyId,
}: {
  workspaceId: string;
  keyId: string;
}): ReactNode {
  const [kind, setKind] = useState<DestinationKind>("vault");
  return (
    <FormDialog
      wide
      trigger={<Button>Add destination</Button>}
      title="Add destination"
      description="Tell us where this key is stored. We check our access now, without changing what is there, and write to it only when the key is replaced. Every owner is told."
      submitLabel="Add destination"
      success="Destination added"
      action={(form) =>
        addDestinationAction(workspaceId, keyId, { kind, ...readDestinationForm(kind, form) })
      }
    >
      <Field name="kind" label="Service">
        <Select
          options={KINDS}
          value={kind}
          onChange={(event) => setKind(event.target.value as DestinationKind)}
        />
      </Field>
      <DestinationFields key={kind} kind={kind} />
    </FormDialog>
  );
}
