"use client";

import type { ReactNode } from "react";
import { getDescendantsAction, revokeWithDescendantsAction } from "@/lib/edges/dashboard/key-family-actions";
import { revokeKeyAction } from "@/lib/edges/dashboard/key-actions";
import { Field } from "../forms/field";
import { ConfirmDialog } from "../forms/form-dialog";
import { Input } from "../forms/inputs";
import { textOf } from "../forms/text-of";
import { Code } from "../ui/code";
import { DISABLE_FAMILY, FamilyChoice } from "./family-choice";
import type { KeyDialogProps } from "./key-dialog-props";
import { WhatWillBreak } from "./what-will-break";

export function RevokeKeyDialog({
  workspaceId,
  apiKey,
  suggestedReason,
  ...dialog
}: KeyDialogProps & { suggestedReason?: string }): ReactNode {
  return (
    <ConfirmDialog
      {...dialog}
      title={`Revoke “${apiKey.name}”?`}
      description={
        <>
          <Code>{apiKey.id}</Code> is refused from its very next request. This cannot be undone.
        </>
      }
      submitLabel="Revoke key"
      success="Key revoked"
      action={(form) =>
        (form.has(DISABLE_FAMILY) ? revokeWithDescendantsAction : revokeKeyAction)(workspaceId, apiKey.id, {
          reason: textOf(form, "reason") || undefined,
        })
      }
    >
      <WhatWillBreak workspaceId={workspaceId} keyId={apiKey.id} />
      <FamilyChoice load={getDescendantsAction} workspaceId={workspaceId} id={apiKey.id} whose="it" />
      <Field
        name="reason"
        label="Reason"
        optional
        hint="Kept in the audit log, and told to whoever calls with this key."
      >
        <Input defaultValue={suggestedReason} placeholder="No longer needed" />
      </Field>
    </ConfirmDialog>
  );
}
