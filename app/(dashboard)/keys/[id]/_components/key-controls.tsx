"use client";

import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { ClaimKeyDialog } from "@/components/keys/claim-key-dialog";
import { RevokeKeyDialog } from "@/components/keys/revoke-key-dialog";
import { WhatWillBreak } from "@/components/keys/what-will-break";
import { Button, ButtonAnchor } from "@/components/ui/button";
import { updateKeyAction } from "@/lib/edges/dashboard/key-actions";
import type { KeyView } from "@/lib/features/keys/key-view";
import { CreateKeyDialog } from "../../_components/create-key-dialog";
import type { KeyFormChoices } from "../../_components/key-form-fields";
import type { KeySteps } from "../../_components/key-steps";
import { useStep } from "../../_components/use-step";
import { EditKeyDialog } from "./edit-key-dialog";
import { RequestRevocationDialog } from "./request-revocation-dialog";
import { RotateKeyDialog } from "./rotate-key-dialog";

interface Target {
  workspaceId: string;
  apiKey: KeyView;
}

function DisableOrEnable({ workspaceId, apiKey: { id, name, disabled } }: Target): ReactNode {
  if (disabled) {
    return (
      <ActionButton
        action={() => updateKeyAction(workspaceId, id, { disabled: false })}
        success="Key enabled"
      >
        Enable
      </ActionButton>
    );
  }
  return (
    <ConfirmDialog
      trigger={<Button>Disable</Button>}
      title={`Disable “${name}”?`}
      description="It is refused from its next request, until you enable it again. Its secret and settings are kept."
      submitLabel="Disable key"
      success="Key disabled"
      action={() => updateKeyAction(workspaceId, id, { disabled: true })}
    >
      <WhatWillBreak workspaceId={workspaceId} keyId={id} />
    </ConfirmDialog>
  );
}

export function KeyControls({
  steps,
  choices,
  mayEnable,
  isBeingRotated,
  ...target
}: Target & {
  steps: KeySteps;
  mayEnable: boolean;
  isBeingRotated: boolean;
  choices: KeyFormChoices;
}): ReactNode {
  const claiming = useStep("claim");
  const revoking = useStep("revoke");
  return (
    <>
      {steps.claim && (
        <ClaimKeyDialog {...target} {...claiming} trigger={<Button variant="primary">Claim</Button>} />
      )}
      {steps.edit && <EditKeyDialog {...target} {...choices} />}
      {steps.rotate && <RotateKeyDialog {...target} />}
      {steps.duplicate && (
        <CreateKeyDialog
          {...choices}
          workspaceId={target.workspaceId}
          mode={target.apiKey.mode}
          copyOf={target.apiKey}
        />
      )}
      {steps.revoke && isBeingRotated && <ButtonAnchor href="#rotation">Finish rotation</ButtonAnchor>}
      {steps.edit && target.apiKey.status !== "expired" && mayEnable && <DisableOrEnable {...target} />}
      {steps.edit && !steps.revoke && <RequestRevocationDialog {...target} />}
      {steps.revoke && (
        <RevokeKeyDialog
          {...target}
          {...revoking}
          trigger={<Button variant="danger-outline">Revoke</Button>}
        />
      )}
    </>
  );
}
