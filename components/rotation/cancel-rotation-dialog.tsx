"use client";

import type { ReactNode } from "react";
import { cancelRotationAction } from "@/lib/edges/dashboard/rotation-actions";
import type { RotationView } from "@/lib/features/rotation/read-rotation";
import { Checkbox } from "../forms/choices";
import { FormDialog } from "../forms/form-dialog";
import { WhatWillBreak } from "../keys/what-will-break";
import { Button } from "../ui/button";
import { Callout } from "../ui/callout";
import { Code } from "../ui/code";

interface CancelRotationProps {
  workspaceId: string;
  rotation: Pick<RotationView, "old_key_id" | "new_key_id" | "new_key_delivered">;
}

export function CancelRotationDialog({ workspaceId, rotation }: CancelRotationProps): ReactNode {
  const { old_key_id: oldKeyId, new_key_id: newKeyId, new_key_delivered: isDelivered } = rotation;
  const revokesNewKey = newKeyId !== null && !isDelivered;
  return (
    <FormDialog
      trigger={<Button>Cancel rotation</Button>}
      title="Cancel this rotation?"
      description={
        <>
          The old key, <Code>{oldKeyId}</Code>, keeps working and will not be revoked automatically.
          {revokesNewKey && (
            <>
              {" "}
              The new key, <Code>{newKeyId}</Code>, is revoked for good.
            </>
          )}
        </>
      }
      submitLabel="Keep the old key"
      destructive={revokesNewKey}
      success="Rotation cancelled"
      action={(form) =>
        cancelRotationAction(workspaceId, oldKeyId, {
          revoke_delivered_key: form.has("revoke_delivered_key"),
        })
      }
    >
      {revokesNewKey && <WhatWillBreak workspaceId={workspaceId} keyId={newKeyId} />}
      {isDelivered && (
        <>
          <Callout title="The new key keeps working too">
            It has already been written to a destination. We never store a key's secret, so we cannot write
            the old one back.
          </Callout>
          <Checkbox
            name="revoke_delivered_key"
            label="Revoke the new key as well"
            description="Only if you have put the old secret back in every destination, and your programs have read it."
          />
        </>
      )}
    </FormDialog>
  );
}
