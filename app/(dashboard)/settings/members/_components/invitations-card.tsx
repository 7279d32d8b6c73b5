import type { ReactNode } from "react";
import { capitalize } from "@/components/format";
import { ActionButton } from "@/components/forms/action-button";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Table, type Column } from "@/components/ui/table";
import type { InvitationView } from "@/lib/features/workspaces/invitations";
import { inviteAction, revokeInvitationAction } from "../actions";

const COLUMNS: Column<InvitationView>[] = [
  { header: "Address", grow: true, cell: ({ email }) => <span className="font-medium">{email}</span> },
  { header: "Role", hideBelow: "sm", cell: ({ role }) => capitalize(role) },
  {
    header: "Invited by",
    hideBelow: "lg",
    className: "text-muted max-w-64 truncate",
    cell: ({ invited_by, created_by, created_by_key }) =>
      created_by_key && created_by ? `${created_by.email}, through ${created_by_key}` : invited_by,
  },
  {
    header: "Expires",
    hideBelow: "sm",
    className: "text-muted",
    cell: (row) =>
      row.status === "expired" ? (
        <Badge tone="warning">Expired</Badge>
      ) : (
        <RelativeTime value={row.expires_at} />
      ),
  },
];

interface InvitationsCardProps {
  workspaceId: string;
  invitations: InvitationView[];
  canManage: boolean;
}

export function InvitationsCard({ workspaceId, invitations, canManage }: InvitationsCardProps): ReactNode {
  const controls: Column<InvitationView> = {
    header: "Actions",
    hideHeader: true,
    align: "right",
    cell: ({ id, email, role }) => (
      <span className="-my-1 inline-flex gap-1">
        <ActionButton
          size="sm"
          aria-label={`Resend the invitation to ${email}`}
          success="Invitation sent again"
          action={inviteAction.bind(null, workspaceId, { emails: email, role })}
        >
          Resend
        </ActionButton>
        <ActionButton
          size="sm"
          variant="ghost"
          aria-label={`Revoke the invitation to ${email}`}
          success="Invitation revoked"
          action={revokeInvitationAction.bind(null, workspaceId, id)}
        >
          Revoke
        </ActionButton>
      </span>
    ),
  };
  return (
    <Card title="Invitations" description="These people have been invited and have not responded yet." flush>
      <Table
        label="Invitations"
        columns={canManage ? [...COLUMNS, controls] : COLUMNS}
        rows={invitations}
        rowKey={({ id }) => id}
      />
    </Card>
  );
}
