import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { RevokeKeyDialog } from "@/components/keys/revoke-key-dialog";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Button } from "@/components/ui/button";
import { cn } from "@/components/ui/cn";
import { MonoId } from "@/components/ui/code";
import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { RotationView } from "@/lib/features/rotation/read-rotation";

interface StepProps {
  number: number;
  done: boolean;
  title: string;
  children: ReactNode;
}

function Step({ number, done, title, children }: StepProps): ReactNode {
  return (
    <li className="text-dense flex gap-3">
      <span
        className={cn(
          "grid size-5 shrink-0 place-items-center rounded-full text-xs font-medium",
          done ? "bg-success-soft text-success" : "border-line-strong text-muted border",
        )}
      >
        {done ? <Check role="img" aria-label="Done" className="size-3" strokeWidth={3} /> : number}
      </span>
      <div className="min-w-0">
        <p className="font-medium">{title}</p>
        <div className="text-muted wrap-anywhere">{children}</div>
      </div>
    </li>
  );
}

interface RotationStepsProps {
  actor: Actor;
  rotation: RotationView;
  oldKey: KeyView;
  newKey: KeyView;
}

function DeployStep({ rotation, newKey }: RotationStepsProps): ReactNode {
  if (rotation.waiting_destinations.length > 0) {
    return (
      <Step number={2} done={false} title="Deliver the new key">
        It has not reached {rotation.waiting_destinations.join("; ")}.{" "}
        <a href="#destinations" className="link">
          See destinations
        </a>
      </Step>
    );
  }
  if (rotation.new_key_in_use && newKey.last_used_at) {
    return (
      <Step number={2} done title="The new key is in use">
        Last request <RelativeTime value={newKey.last_used_at} />.
      </Step>
    );
  }
  return (
    <Step number={2} done={false} title="Deploy the new key">
      {newKey.disabled && "It is disabled, so enable it first. "}
      {rotation.new_key_delivered
        ? "It has been delivered. A running program uses it once it reads its secret again, or restarts."
        : "Put it wherever the old one is. Its first request shows here."}
    </Step>
  );
}

const ACTIVITY_TITLES = {
  busy: "The old key is still in use",
  paused: "The old key is silent, but may come back",
  quiet: "The old key has gone quiet",
};

function SilenceStep({ rotation }: RotationStepsProps): ReactNode {
  const {
    old_key_activity: activity,
    old_key_last_called_at: lastCall,
    old_key_quiet_at: quietAt,
  } = rotation;
  // Right after its last caller has moved, a key is recently used but no longer in use.
  const allMoved = rotation.callers.length > 0 && rotation.callers.every(({ status }) => status === "moved");
  const shown = activity === "busy" && allMoved ? "paused" : activity;
  return (
    <Step number={3} done={shown === "quiet"} title={ACTIVITY_TITLES[shown]}>
      {lastCall ? (
        <>
          Last request <RelativeTime value={lastCall} />.
        </>
      ) : (
        "It has never been used."
      )}
      {shown === "busy" && " Revoking it now could break its callers."}
      {shown === "paused" && quietAt && (
        <>
          {" "}
          A job that runs now and then would look the same, so we wait until <AbsoluteTime
            value={quietAt}
          />{" "}
          before calling it quiet.
        </>
      )}
    </Step>
  );
}

function RevokeStep({ actor, rotation, oldKey, newKey }: RotationStepsProps): ReactNode {
  const mayRevoke = can(actor, "keys.revoke");
  const isSafe = rotation.old_key_activity === "quiet" && rotation.waiting_destinations.length === 0;
  return (
    <Step number={4} done={false} title="Revoke the old key">
      {rotation.automatic ? (
        <p>We do this for you once the steps above are done.</p>
      ) : (
        !mayRevoke && "An owner finishes the rotation."
      )}
      {mayRevoke && (
        <RevokeKeyDialog
          workspaceId={actor.workspaceId}
          apiKey={{ id: oldKey.id, name: oldKey.name }}
          suggestedReason={`Rotated to ${newKey.id}`}
          trigger={
            <Button variant={isSafe && !rotation.automatic ? "primary" : "secondary"} className="mt-1.5">
              Revoke old key
            </Button>
          }
        />
      )}
    </Step>
  );
}

export function RotationSteps(props: RotationStepsProps): ReactNode {
  const { oldKey, newKey } = props;
  return (
    <ol className="space-y-4">
      <Step number={1} done title="The new key is ready">
        <MonoId id={newKey.id} href={`/keys/${newKey.id}`} /> replaces{" "}
        <MonoId id={oldKey.id} href={`/keys/${oldKey.id}`} />
      </Step>
      <DeployStep {...props} />
      <SilenceStep {...props} />
      <RevokeStep {...props} />
    </ol>
  );
}
