import type { ReactNode } from "react";
import { DisableFamilyDialog } from "@/components/keys/disable-family-dialog";
import { RevokeKeyDialog } from "@/components/keys/revoke-key-dialog";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { RowLink, Table } from "@/components/ui/table";
import type { KeyView } from "@/lib/features/keys/key-view";
import { disableKeysOfFormerMembersAction } from "../actions";

export function LeftKeysCard({ workspaceId, keys }: { workspaceId: string; keys: KeyView[] }): ReactNode {
  return (
    <Card
      title="Keys made by people who have left"
      description="They made these keys, directly or through other keys, and may know the secrets. Revoke a key, or open it to rotate it without downtime."
      actions={
        keys.some((key) => !key.disabled) && (
          <DisableFamilyDialog
            title="Disable the keys of people who have left?"
            action={disableKeysOfFormerMembersAction.bind(null, workspaceId)}
          />
        )
      }
      tone="danger"
      flush
    >
      <Table
        label="Keys made by people who have left"
        rows={keys}
        rowKey={({ id }) => id}
        columns={[
          {
            header: "Key",
            grow: true,
            cell: ({ id, name, mode, disabled }) => (
              <>
                <RowLink href={`/keys/${id}`}>{name}</RowLink>{" "}
                {mode === "test" && <Badge tone="warning">Test</Badge>} {disabled && <Badge>Disabled</Badge>}
              </>
            ),
          },
          {
            header: "Made by",
            hideBelow: "md",
            className: "text-muted max-w-64 truncate",
            cell: (key) => key.created_by?.email,
          },
          {
            header: "Last used",
            hideBelow: "sm",
            className: "text-muted",
            cell: (key) => (key.last_used_at ? <RelativeTime value={key.last_used_at} /> : "Never"),
          },
          {
            header: "Actions",
            hideHeader: true,
            cell: (key) => (
              <RevokeKeyDialog
                workspaceId={workspaceId}
                apiKey={key}
                trigger={
                  <Button
                    size="sm"
                    variant="danger-outline"
                    className="-my-1"
                    aria-label={`Revoke ${key.name}`}
                  >
                    Revoke
                  </Button>
                }
              />
            ),
          },
        ]}
      />
    </Card>
  );
}
