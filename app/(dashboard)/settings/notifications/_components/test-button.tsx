"use client";

import type { ReactNode } from "react";
import { toast } from "sonner";
import { ActionButton } from "@/components/forms/action-button";
import type { DeliveryView } from "@/lib/features/notifications/delivery/delivery-log";
import { sendTestAction } from "../actions";

function report({ status, recipient, result }: DeliveryView): void {
  if (status === "delivered") toast.success(`Test sent to ${recipient}`, { description: result });
  else toast.error(`The test did not reach ${recipient}`, { description: result });
}

export function TestButton({
  workspaceId,
  to,
  name,
}: {
  workspaceId: string;
  to: string;
  name: string;
}): ReactNode {
  return (
    <ActionButton
      aria-label={`Send a test to ${name}`}
      action={() => sendTestAction(workspaceId, to)}
      onSuccess={report}
    >
      Send a test
    </ActionButton>
  );
}
