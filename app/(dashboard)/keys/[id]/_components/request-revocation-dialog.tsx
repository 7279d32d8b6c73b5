import type { ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { textOf } from "@/components/forms/text-of";
import type { KeyDialogProps } from "@/components/keys/key-dialog-props";
import { WhatWillBreak } from "@/components/keys/what-will-break";
import { Button } from "@/components/ui/button";
import { requestRevocationAction } from "@/lib/edges/dashboard/revocation-request-actions";

export function RequestRevocationDialog({ workspaceId, apiKey }: KeyDialogProps): ReactNode {
  return (
    <ConfirmDialog
      trigger={<Button variant="danger-outline">Ask to revoke</Button>}
      title="Disable and ask an owner to revoke?"
      description={`Only an owner can revoke a key. “${apiKey.name}” is disabled now, so its requests are refused, and the owners are asked to revoke it permanently.`}
      submitLabel="Disable and ask"
      success="Key disabled, and the owners asked"
      action={(form) =>
        requestRevocationAction(workspaceId, apiKey.id, { reason: textOf(form, "reason") || undefined })
      }
    >
      <WhatWillBreak workspaceId={workspaceId} keyId={apiKey.id} />
      <Field name="reason" label="Reason" optional hint="Sent to the owners, and kept in the audit log.">
        <Input placeholder="Pasted in a chat by mistake" />
      </Field>
    </ConfirmDialog>
  );
}
