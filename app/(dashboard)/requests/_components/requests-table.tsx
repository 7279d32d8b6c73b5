import Link from "next/link";
import type { ReactNode } from "react";
import { formatMilliseconds, formatNumber } from "@/components/format";
import { formatTime } from "@/components/time/format-time";
import { cn } from "@/components/ui/cn";
import { RowLink, Table, type Column } from "@/components/ui/table";
import { OutcomeBadge } from "@/components/usage/outcomes";
import type { RequestView } from "@/lib/features/usage/requests/request-view";
import { explainOutcome } from "./explain-outcome";

function Asked({ request }: { request: RequestView }): ReactNode {
  const explanation = explainOutcome(request);
  return (
    <>
      <span className={cn("mr-1 font-mono text-xs", request.target && "@max-lg:hidden")}>
        {request.endpoint}
      </span>{" "}
      <span className="text-muted">{request.target}</span>
      {request.tag && <p className="text-muted truncate text-xs">Tag: {request.tag}</p>}
      {explanation && <p className="text-muted truncate text-xs">{explanation.cause}</p>}
    </>
  );
}

function Cost({ request: { cost, refunded } }: { request: RequestView }): ReactNode {
  if (refunded === 0) return formatNumber(cost);
  return (
    <span className="text-muted">
      <s>{formatNumber(cost)}</s> refunded
    </span>
  );
}

const COLUMNS: Column<RequestView>[] = [
  { header: "Status", cell: ({ outcome, status }) => <OutcomeBadge outcome={outcome} status={status} /> },
  { header: "Request", grow: true, cell: (request) => <Asked request={request} /> },
  {
    header: "Key",
    hideBelow: "md",
    cell: ({ key_id: id, key_name: name }) => (
      <Link href={`/keys/${id}`} prefetch={false} className="block max-w-36 hover:underline">
        <span className="block truncate">{name}</span>
        {/* A rotated key and its replacement have the same name. */}
        <span className="text-muted block font-mono text-xs">{id}</span>
      </Link>
    ),
  },
  {
    header: "Caller",
    hideBelow: "lg",
    className: "text-muted max-w-36 truncate font-mono text-xs",
    cell: ({ ip }) => ip ?? "–",
  },
  { header: "Credits", align: "right", hideBelow: "md", cell: (request) => <Cost request={request} /> },
  {
    header: "Took",
    align: "right",
    hideBelow: "lg",
    className: "text-muted",
    cell: ({ latency_ms: took }) => (took === null ? "–" : formatMilliseconds(took)),
  },
];

interface RequestsTableProps {
  requests: RequestView[];
  timeZone: string;
  empty: ReactNode;
}

export function RequestsTable({ requests, timeZone, empty }: RequestsTableProps): ReactNode {
  const time: Column<RequestView> = {
    header: "Time",
    cell: ({ trace_id: id, created_at: at }) => (
      <RowLink href={`/requests/${id}`} title={id} className="font-normal tabular-nums">
        {formatTime(at, timeZone, "second")}
      </RowLink>
    ),
  };
  return (
    <Table
      label="Requests"
      columns={[time, ...COLUMNS]}
      rows={requests}
      rowKey={({ trace_id: id }) => id}
      empty={empty}
    />
  );
}
