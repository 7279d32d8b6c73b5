import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { capitalize, formatCount, formatNumber } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { EmptyState } from "@/components/ui/empty-state";
import { RowLink, Table, type Column } from "@/components/ui/table";
import type { WorkspaceRow } from "@/lib/features/operator/list-workspaces";
import { workspacePath } from "../../_components/links";
import { StatusBadge } from "../../_components/status-badge";

const MATCH_LABELS = {
  id: "Workspace",
  key: "Key",
  trace: "Request",
  customer: "Stripe customer",
  member: "Member",
};

/** Why the search found this workspace, or else who owns it. */
function Note({ match, owner }: WorkspaceRow): ReactNode {
  if (!match || match.by === "name") return owner;
  if (match.by !== "domain") return `${MATCH_LABELS[match.by]} ${match.value}`;
  return (
    <>
      {formatCount(match.requests ?? 0, "request")} to {match.value}
      {match.last_request_at && (
        <>
          , most recently around <RelativeTime value={match.last_request_at} />
        </>
      )}
    </>
  );
}

const COLUMNS: Column<WorkspaceRow>[] = [
  {
    header: "Workspace",
    grow: true,
    cell: (row) => (
      <>
        <RowLink href={workspacePath(row.id)}>{row.name}</RowLink>
        <span className="text-muted block text-xs wrap-anywhere whitespace-normal">
          <Note {...row} />
        </span>
      </>
    ),
  },
  { header: "Status", cell: ({ status }) => <StatusBadge status={status} /> },
  { header: "Plan", hideBelow: "sm", cell: ({ plan }) => capitalize(plan) },
  { header: "Balance", align: "right", hideBelow: "sm", cell: ({ balance }) => formatNumber(balance) },
  {
    header: "Created",
    hideBelow: "md",
    className: "text-muted",
    cell: (row) => <RelativeTime value={row.created_at} />,
  },
];

export function WorkspacesTable({ rows }: { rows: WorkspaceRow[] }): ReactNode {
  return (
    <Table
      label="Workspaces"
      columns={COLUMNS}
      rows={rows}
      rowKey={({ id }) => id}
      empty={
        <EmptyState icon={SearchX} title="No workspaces found">
          Names and addresses match in part, ids only in full. A trace id is found for as long as its request
          is in the log.
        </EmptyState>
      }
    />
  );
}
