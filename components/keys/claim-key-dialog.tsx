"use client";

import type { ReactNode } from "react";
import { claimKeyAction } from "@/lib/edges/dashboard/key-actions";
import { FormDialog } from "../forms/form-dialog";
import type { KeyDialogProps } from "./key-dialog-props";
import { useRevealKey } from "./reveal-key";

export function ClaimKeyDialog({ workspaceId, apiKey, ...dialog }: KeyDialogProps): ReactNode {
  return (
    <FormDialog
      {...dialog}
      title={`Claim the replacement for “${apiKey.name}”`}
      description="It has the same scopes, restrictions and ceiling as the key it replaces. Its secret is made now and shown once, so have the place you keep it ready."
      submitLabel="Reveal secret"
      action={() => claimKeyAction(workspaceId, apiKey.id)}
      onSuccess={useRevealKey()}
    />
  );
}
