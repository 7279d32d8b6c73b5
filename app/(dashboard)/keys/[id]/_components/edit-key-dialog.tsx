import { useState, type ReactNode } from "react";
import { FormDialog } from "@/components/forms/form-dialog";
import { Button } from "@/components/ui/button";
import { updateKeyAction } from "@/lib/edges/dashboard/key-actions";
import type { KeyView } from "@/lib/features/keys/key-view";
import { KeyFormFields, type KeyFormChoices } from "../../_components/key-form-fields";
import { refuse } from "../../_components/read-expiry";
import { readKeyChanges } from "../../_components/read-key-form";
import { useStep } from "../../_components/use-step";
import { CONFIRM_LIFTING, describeLifted, ReviewChanges } from "./review-changes";

export function EditKeyDialog({
  workspaceId,
  apiKey,
  ...choices
}: KeyFormChoices & { workspaceId: string; apiKey: KeyView }): ReactNode {
  const step = useStep("edit");
  // An open form stays with the key as it first saw it, even if the page is redrawn behind it.
  const [drawnFor, setDrawnFor] = useState(apiKey);
  if (!step.open && drawnFor !== apiKey) setDrawnFor(apiKey);
  return (
    <FormDialog
      {...step}
      wide
      trigger={<Button>Edit</Button>}
      title="Edit key"
      description="Changes hold from the key's next request. Its secret stays the same."
      submitLabel="Save changes"
      success="Key saved"
      action={async (form) => {
        const changes = readKeyChanges(form, drawnFor);
        if (!changes.ok) return changes;
        const lifted = describeLifted(changes.value);
        if (lifted && form.get(CONFIRM_LIFTING) !== lifted)
          return refuse(CONFIRM_LIFTING, `Confirm that you want to remove ${lifted}.`);
        return updateKeyAction(workspaceId, apiKey.id, changes.value);
      }}
    >
      <KeyFormFields {...choices} workspaceId={workspaceId} apiKey={drawnFor} initial={drawnFor} />
      <ReviewChanges workspaceId={workspaceId} apiKey={drawnFor} />
    </FormDialog>
  );
}
