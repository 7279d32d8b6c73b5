import type { ReactNode } from "react";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import type { StoppedFamily } from "@/lib/features/workspaces/key-family";
import { ConfirmDialog } from "../forms/form-dialog";
import { Button } from "../ui/button";

export function DisableFamilyDialog({
  title,
  action,
}: {
  title: string;
  action: () => Promise<ActionResult<StoppedFamily>>;
}): ReactNode {
  return (
    <ConfirmDialog
      trigger={<Button variant="danger-outline">Disable all</Button>}
      title={title}
      description="Programs that use these keys are refused from their next request, and open invitations sent with them are withdrawn. An owner can enable each key again."
      submitLabel="Disable keys"
      success="Keys disabled"
      action={action}
    />
  );
}
