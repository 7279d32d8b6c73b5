import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { formatCount } from "@/components/format";
import { WhatWillBreak } from "@/components/keys/what-will-break";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { cn } from "@/components/ui/cn";
import { TONES } from "@/components/ui/tones";
import type { UserActor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { LeakDetail } from "@/lib/features/leaks/incidents/read-leaks";
import { resolveLeakAction, revokeLeakedKeyAction } from "../../actions";
import { containmentSteps, ContainmentWarning, reviewSteps } from "./containment-steps";
import { replacementSteps } from "./replacement-steps";
import type { Step } from "./step";

interface StepsProps {
  actor: UserActor;
  leak: LeakDetail;
  replacement: KeyView | null;
}

const REVOKED_HOW = {
  revoked: "We revoked it the moment we found it.",
  alerted: "It is refused on every request.",
  already_revoked: "It was already revoked when we found it.",
};

function revokeStep({ actor, leak }: StepsProps): Step {
  const title = "Revoke the leaked key";
  if (leak.key_status === "revoked") return { title, done: true, detail: REVOKED_HOW[leak.response] };
  const state =
    leak.key_status === "active"
      ? "anyone who finds it can use it"
      : `it is ${leak.key_status} but could be brought back`;
  return {
    title,
    done: false,
    detail: `Automatic revocation was off, so ${state}.`,
    action: can(actor, "keys.revoke") && (
      <ConfirmDialog
        trigger={<Button variant="danger">Revoke key</Button>}
        title={`Revoke “${leak.key_name}”?`}
        description="It is refused from its very next request, for good. Unless it has expired or was already rotated, a replacement will be waiting."
        submitLabel="Revoke key"
        success="Key revoked"
        action={revokeLeakedKeyAction.bind(null, actor.workspaceId, leak.id)}
      >
        <WhatWillBreak workspaceId={actor.workspaceId} keyId={leak.key_id} />
        {leak.containment.waiting_count > 0 && <ContainmentWarning leak={leak} />}
      </ConfirmDialog>
    ),
  };
}

function closingSteps({ actor, leak }: StepsProps): Step[] {
  const done = leak.status === "resolved";
  const close: Step = {
    title: "Clean up the source",
    done,
    detail:
      "Find out how the key got there, so that its replacement does not follow, and look for other secrets beside it.",
    action: !done && leak.key_status === "revoked" && can(actor, "leaks.manage") && (
      <ActionButton action={resolveLeakAction.bind(null, actor.workspaceId, leak.id)} success="Leak resolved">
        Mark as resolved
      </ActionButton>
    ),
  };
  return [...reviewSteps(leak), close];
}

export function Steps(props: StepsProps): ReactNode {
  const steps = [
    revokeStep(props),
    ...containmentSteps(props.actor, props.leak),
    ...replacementSteps(props.actor, props.leak, props.replacement),
    ...closingSteps(props),
  ];
  const left = steps.filter((step) => !step.done).length;
  const needsOwner = props.leak.status === "open" && !can(props.actor, "leaks.manage");
  return (
    <Card
      flush
      title="What to do"
      actions={
        <span className="text-dense text-muted">
          {left === 0 ? "All done" : props.leak.status === "open" && `${formatCount(left, "step")} left`}
        </span>
      }
      footer={needsOwner && "Only an owner can revoke the key, claim its replacement and resolve the leak."}
    >
      <ol aria-label="Steps" className="divide-y">
        {steps.map(({ title, detail, done, action, below }, index) => (
          <li key={title} className="flex gap-3 px-4 py-3.5">
            <span
              className={cn(
                "grid size-6 shrink-0 place-items-center rounded-full text-xs font-medium",
                TONES[done ? "success" : "neutral"],
              )}
            >
              {done ? (
                <Check role="img" aria-hidden={false} aria-label="Done" className="size-3.5" />
              ) : (
                index + 1
              )}
            </span>
            <div className="flex min-w-0 flex-1 flex-wrap items-center justify-between gap-x-6 gap-y-2">
              <div className="min-w-0 flex-1 basis-56">
                <p className="leading-6 font-medium">{title}</p>
                <p className="text-dense text-muted">{detail}</p>
              </div>
              {action}
              {below && <div className="w-full">{below}</div>}
            </div>
          </li>
        ))}
      </ol>
    </Card>
  );
}
