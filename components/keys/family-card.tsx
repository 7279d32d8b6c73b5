import Link from "next/link";
import type { ReactNode } from "react";
import { updateKeyAction } from "@/lib/edges/dashboard/key-actions";
import type { KeyView } from "@/lib/features/keys/key-view";
import { formatNumber } from "../format";
import { ActionButton } from "../forms/action-button";
import { ConfirmDialog } from "../forms/form-dialog";
import { RelativeTime } from "../time/time";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { Card } from "../ui/card";
import { KeyStatusBadge } from "./key-status-badge";
import { WhatWillBreak } from "./what-will-break";

function Toggle({
  workspaceId,
  apiKey: { id, name, disabled },
}: {
  workspaceId: string;
  apiKey: KeyView;
}): ReactNode {
  const action = updateKeyAction.bind(null, workspaceId, id, { disabled: !disabled });
  if (disabled) {
    return (
      <ActionButton size="sm" aria-label={`Enable ${name}`} action={action} success="Key enabled">
        Enable
      </ActionButton>
    );
  }
  return (
    <ConfirmDialog
      trigger={
        <Button size="sm" aria-label={`Disable ${name}`}>
          Disable
        </Button>
      }
      title={`Disable “${name}”?`}
      description="It is refused from its next request, until an owner enables it again."
      submitLabel="Disable key"
      success="Key disabled"
      action={action}
    >
      <WhatWillBreak workspaceId={workspaceId} keyId={id} />
    </ConfirmDialog>
  );
}

interface FamilyCardProps<Key> {
  workspaceId: string;
  family: { keys: Key[]; key_count: number };
  mayManage: boolean;
  /** The line under a key's name. */
  describeKey: (key: Key) => string;
  /** Shown only if `mayManage`. */
  actions: ReactNode;
}

/** The keys that one key made, each with a switch to disable or enable it. */
export function FamilyCard<Key extends KeyView>({
  workspaceId,
  family: { keys, key_count: total },
  mayManage,
  describeKey,
  actions,
}: FamilyCardProps<Key>): ReactNode {
  return (
    <Card
      flush
      id="family"
      title="Keys made by this key"
      description="Directly or through other keys. Whoever held this key may know their secrets."
      actions={mayManage && actions}
      footer={keys.length < total && `Showing ${keys.length} of ${formatNumber(total)}, admin keys first.`}
    >
      <ul aria-label="Keys made by this key" className="max-h-128 divide-y overflow-y-auto">
        {keys.map((key) => (
          <li key={key.id} className="text-dense flex items-center justify-between gap-4 px-4 py-2.5">
            <div className="min-w-0 wrap-anywhere">
              <p className="flex flex-wrap items-center gap-x-2 gap-y-1">
                <Link href={`/keys/${key.id}`} prefetch={false} className="font-medium hover:underline">
                  {key.name}
                </Link>
                <KeyStatusBadge status={key.status} />
                {key.scopes.includes("admin") && <Badge className="font-mono">admin</Badge>}
                {key.mode === "test" && <Badge tone="warning">Test</Badge>}
              </p>
              <p className="text-muted mt-0.5 text-xs">
                {describeKey(key)} · <RelativeTime value={key.created_at} />
              </p>
            </div>
            {mayManage && <Toggle workspaceId={workspaceId} apiKey={key} />}
          </li>
        ))}
      </ul>
    </Card>
  );
}
