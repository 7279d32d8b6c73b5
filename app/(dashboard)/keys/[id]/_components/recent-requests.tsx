import type { ReactNode } from "react";
import { formatMilliseconds, formatNumber } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { RowLink, Table, type Column } from "@/components/ui/table";
import { OutcomeBadge } from "@/components/usage/outcomes";
import type { RequestView } from "@/lib/features/usage/requests/request-view";
import { ModeLink } from "../../../usage/_components/mode-link";

const COLUMNS: Column<RequestView>[] = [
  {
    header: "Request",
    grow: true,
    cell: ({ trace_id: id, endpoint, target }) => (
      <>
        <RowLink href={`/requests/${id}`} className="font-mono text-xs font-normal">
          {endpoint}
        </RowLink>{" "}
        <span className="text-muted ml-1">{target}</span>
      </>
    ),
  },
  {
    header: "Outcome",
    cell: ({ outcome, status }) => <OutcomeBadge outcome={outcome} status={status} />,
  },
  {
    header: "Credits",
    align: "right",
    hideBelow: "sm",
    cell: ({ cost, refunded }) => formatNumber(cost - refunded),
  },
  {
    header: "Took",
    align: "right",
    hideBelow: "md",
    className: "text-muted",
    cell: ({ latency_ms: took }) => (took === null ? "–" : formatMilliseconds(took)),
  },
  {
    header: "When",
    align: "right",
    hideBelow: "sm",
    className: "text-muted",
    cell: (request) => <RelativeTime value={request.created_at} />,
  },
];

export function RecentRequests({ requests }: { requests: RequestView[] }): ReactNode {
  const [newest] = requests;
  return (
    <Card
      title="Recent requests"
      flush
      actions={
        newest && (
          <ModeLink path="/requests" query={{ key_id: newest.key_id }} mode={newest.mode}>
            See all
          </ModeLink>
        )
      }
    >
      <Table
        label="Recent requests"
        columns={COLUMNS}
        rows={requests}
        rowKey={(request) => request.trace_id}
        empty={
          <EmptyState title="No recent requests" docs="api">
            Send the key in an Authorization: Bearer header. Its requests appear here within seconds, refused
            ones too.
          </EmptyState>
        }
      />
    </Card>
  );
}
