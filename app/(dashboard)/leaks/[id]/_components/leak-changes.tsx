import Link from "next/link";
import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { ActionButton } from "@/components/forms/action-button";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import type { UserActor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import type { LeakChange } from "@/lib/features/leaks/incidents/leak-changes";
import type { LeakDetail } from "@/lib/features/leaks/incidents/read-leaks";
import { undoLeakChangeAction } from "../actions";
import { describeChange } from "./describe-change";

/** The undo steps that break something, and so ask first. */
const WARNINGS: Record<string, string> = {
  "member.joined": "They lose access at once, and any keys they made are disabled.",
  "key.rotated":
    "The old key keeps working. The new key is revoked permanently, unless it was delivered to a destination.",
};

interface ChangeProps {
  actor: UserActor;
  leakId: string;
  change: LeakChange;
}

function Undo({ actor, leakId, change }: ChangeProps): ReactNode {
  if (change.undone) return <Badge tone="success">Undone</Badge>;
  if (!change.undo || !can(actor, "leaks.manage")) return null;
  const action = undoLeakChangeAction.bind(null, actor.workspaceId, leakId, change.id);
  const button = {
    size: "sm",
    "aria-label": `${change.undo}: ${change.target_name}`,
    children: change.undo,
  } as const;
  const warning = WARNINGS[change.action];
  if (!warning) return <ActionButton {...button} action={action} success="Change undone" />;
  return (
    <ConfirmDialog
      trigger={<Button {...button} />}
      title={`${change.undo}?`}
      description={warning}
      submitLabel={change.undo}
      success="Change undone"
      action={action}
    />
  );
}

function cause({ by_containment, actor, after }: LeakChange): string {
  if (by_containment) return "In response to the leak";
  return typeof after?.invited_by === "string" ? `Invited by ${after.invited_by}` : `By ${actor.name}`;
}

function Change(props: ChangeProps): ReactNode {
  const { sentence, details } = describeChange(props.change);
  return (
    <li className="text-dense flex items-center justify-between gap-4 px-4 py-2.5">
      <div className="min-w-0 wrap-anywhere">
        <p className="font-medium">{sentence}</p>
        {details.map((line) => (
          <p key={line} className="line-clamp-3 font-mono text-xs leading-5">
            {line}
          </p>
        ))}
        <p className="text-muted text-xs">
          {cause(props.change)}, <RelativeTime value={props.change.created_at} />
        </p>
      </div>
      <Undo {...props} />
    </li>
  );
}

export function LeakChanges({ actor, leak }: { actor: UserActor; leak: LeakDetail }): ReactNode {
  const { changes, change_count: total } = leak.containment;
  if (total === 0) return null;
  return (
    <Card
      flush
      id="changes"
      title="Changes made while it was exposed"
      description="By this key or the keys it made. Your own programs' changes are included."
      actions={
        <Link href={`/audit-log?q=${leak.key_id}`} prefetch={false} className="link text-dense">
          See in audit log
        </Link>
      }
      footer={
        changes.length < total &&
        `Showing ${changes.length} of ${formatNumber(total)}. More appear as you undo these.`
      }
    >
      <ul aria-label="Changes" className="divide-y">
        {changes.map((change) => (
          <Change key={change.id} actor={actor} leakId={leak.id} change={change} />
        ))}
      </ul>
    </Card>
  );
}
