import type { ReactNode } from "react";
import { capitalize, formatNumber } from "@/components/format";
import { KeyStatusBadge } from "@/components/keys/key-status-badge";
import { RelativeTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { RowLink, Table } from "@/components/ui/table";
import type { WorkspaceDetail } from "@/lib/features/operator/inspect-workspace";
import { OTHER_DOMAINS } from "@/lib/features/usage/storage/layout";
import { searchPath } from "../../../_components/links";

interface CardProps {
  workspace: WorkspaceDetail;
}

function describeCut(shown: number, total: number): string | false {
  return total > shown && `Showing ${shown} of ${formatNumber(total)}.`;
}

export function DomainsCard({ workspace: { domains } }: CardProps): ReactNode {
  return (
    <Card title="Most requested domains" flush>
      <Table
        label="Most requested domains"
        rows={domains}
        rowKey={({ domain }) => domain}
        columns={[
          {
            header: "Domain",
            grow: true,
            cell: ({ domain }) =>
              domain === OTHER_DOMAINS ? (
                "Other domains"
              ) : (
                <RowLink href={searchPath(domain)}>{domain}</RowLink>
              ),
          },
          { header: "Requests", align: "right", cell: ({ requests }) => formatNumber(requests) },
        ]}
        empty={<EmptyState title="No live requests to any domain in this period" />}
      />
    </Card>
  );
}

export function MembersCard({ workspace: { members, member_count: total } }: CardProps): ReactNode {
  return (
    <Card title="Members" footer={describeCut(members.length, total)} flush>
      <Table
        label="Members"
        rows={members}
        rowKey={({ email }) => email}
        columns={[
          {
            header: "Address",
            grow: true,
            cell: ({ email }) => <RowLink href={searchPath(email)}>{email}</RowLink>,
          },
          { header: "Role", cell: ({ role }) => capitalize(role) },
          {
            header: "Two-step",
            hideBelow: "sm",
            className: "text-muted",
            cell: ({ two_step }) => (two_step ? "On" : "Off"),
          },
        ]}
        empty={<EmptyState title="No members" />}
      />
    </Card>
  );
}

export function KeysCard({ workspace: { keys, key_count: total } }: CardProps): ReactNode {
  return (
    <Card title="Keys" footer={describeCut(keys.length, total)} flush>
      <Table
        label="Keys"
        rows={keys}
        rowKey={({ id }) => id}
        columns={[
          { header: "Name", grow: true, className: "font-medium", cell: ({ name }) => name },
          { header: "Id", hideBelow: "sm", className: "text-muted font-mono text-xs", cell: ({ id }) => id },
          { header: "Mode", hideBelow: "md", cell: ({ mode }) => capitalize(mode) },
          {
            header: "Scopes",
            hideBelow: "lg",
            className: "text-muted",
            cell: ({ scopes }) => scopes.join(", "),
          },
          { header: "Status", cell: ({ status }) => <KeyStatusBadge status={status} /> },
          {
            header: "Last used",
            hideBelow: "md",
            className: "text-muted",
            cell: ({ last_used_at: at }) => (at ? <RelativeTime value={at} /> : "Never"),
          },
        ]}
        empty={<EmptyState title="No keys" />}
      />
    </Card>
  );
}

export function HistoryCard({ workspace: { history } }: CardProps): ReactNode {
  if (history.length === 0) return null;
  return (
    <Card title="Suspensions, credits and plan changes" flush>
      <Table
        label="Suspensions, credits and plan changes"
        rows={history}
        rowKey={({ id }) => id}
        columns={[
          {
            header: "Change",
            grow: true,
            cell: ({ action, reason }) => (
              <>
                {capitalize(action.replace(/[._]/g, " "))}
                <span className="text-muted block text-xs wrap-anywhere whitespace-normal">{reason}</span>
              </>
            ),
          },
          { header: "By", hideBelow: "md", className: "text-muted", cell: ({ by }) => by },
          { header: "When", className: "text-muted", cell: (row) => <RelativeTime value={row.created_at} /> },
        ]}
      />
    </Card>
  );
}
