"use client";

import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Code, CodeBlock, MonoId } from "@/components/ui/code";
import { Description, DescriptionList } from "@/components/ui/description-list";
import { Dialog, DialogClose, DialogFooter } from "@/components/ui/dialog";
import type { DeliveryView } from "@/lib/features/notifications/delivery/delivery-log";
import { resendAction } from "../actions";
import { KINDS } from "./kinds";

const STATUSES = {
  pending: { label: "Sending", tone: "accent" },
  retrying: { label: "Retrying", tone: "warning" },
  delivered: { label: "Delivered", tone: "success" },
  failed: { label: "Failed", tone: "danger" },
  cancelled: { label: "Cancelled", tone: "neutral" },
} as const;

interface DeliveryProps {
  workspaceId: string;
  delivery: DeliveryView;
}

export function DeliveryStatus({ delivery: { status, result } }: { delivery: DeliveryView }): ReactNode {
  const { label, tone } = STATUSES[status === "pending" && result ? "retrying" : status];
  return (
    <Badge dot tone={tone}>
      {label}
    </Badge>
  );
}

export function ResendButton({ workspaceId, delivery, size }: DeliveryProps & { size?: "sm" }): ReactNode {
  if (!delivery.can_resend) return null;
  return (
    <ActionButton
      size={size}
      success={`Queued for ${delivery.recipient}`}
      action={() => resendAction(workspaceId, delivery.id)}
    >
      {delivery.status === "pending" ? "Try now" : "Resend"}
    </ActionButton>
  );
}

export function DeliveryDialog({ workspaceId, delivery }: DeliveryProps): ReactNode {
  const { title, event, result, duration_ms: duration, webhook_body: body } = delivery;
  return (
    <Dialog
      wide
      title={title}
      trigger={
        <Button variant="ghost" size="sm" className="text-ink -mx-2 block max-w-full truncate text-left">
          {event?.mode === "test" && <Badge className="mr-1.5">Test</Badge>}
          {title}
        </Button>
      }
    >
      <DescriptionList>
        <Description term="Status">
          <DeliveryStatus delivery={delivery} />
        </Description>
        <Description term={KINDS[delivery.kind].label}>{delivery.recipient}</Description>
        {event && (
          <Description term="Event">
            <Code>{event.type}</Code> <MonoId id={event.id} />
          </Description>
        )}
        <Description term="Attempts">{delivery.attempts}</Description>
        {delivery.last_attempt_at && (
          <Description term="Last attempt">
            <AbsoluteTime value={delivery.last_attempt_at} format="second" />
            {duration !== null && `, in ${duration} ms`}
          </Description>
        )}
        {result && <Description term="Result">{result}</Description>}
        {delivery.next_attempt_at && (
          <Description term="Next attempt">
            <RelativeTime value={delivery.next_attempt_at} />
          </Description>
        )}
      </DescriptionList>
      {body && <CodeBlock label="Request body" code={JSON.stringify(body, null, 2)} />}
      <DialogFooter>
        <ResendButton workspaceId={workspaceId} delivery={delivery} />
        <DialogClose variant="primary">Done</DialogClose>
      </DialogFooter>
    </Dialog>
  );
}
