import type { ReactNode } from "react";
import { capitalize, formatCount, formatNumber } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import { MonoId } from "@/components/ui/code";
import { Table } from "@/components/ui/table";
import type { DeliveryState, QueueState } from "@/lib/features/operator/health/read-health";
import { workspacePath } from "../../_components/links";

function describeWait({ due, longest_wait_seconds: seconds }: QueueState): string {
  if (due === 0) return "–";
  return seconds < 90
    ? formatCount(Math.round(seconds), "second")
    : formatCount(Math.round(seconds / 60), "minute");
}

export function QueuesCard({ queues }: { queues: QueueState[] }): ReactNode {
  return (
    <Card title="Queues" description={queues.length === 0 && "Nothing is queued."} flush>
      {queues.length > 0 && (
        <Table
          label="Queues"
          rows={queues}
          rowKey={({ task }) => task}
          columns={[
            { header: "Task", grow: true, className: "font-mono text-xs", cell: ({ task }) => task },
            { header: "Waiting", align: "right", cell: ({ due }) => formatNumber(due) },
            { header: "Longest wait", align: "right", hideBelow: "sm", cell: describeWait },
            {
              header: "Running or scheduled",
              align: "right",
              hideBelow: "md",
              cell: ({ total, due, failed }) => formatNumber(total - due - failed),
            },
            { header: "Failed", align: "right", cell: ({ failed }) => formatNumber(failed) },
          ]}
        />
      )}
    </Card>
  );
}

export function DeliveriesCard({
  deliveries: { pending, failed_last_day: failed, failures },
}: {
  deliveries: DeliveryState;
}): ReactNode {
  return (
    <Card
      title="Mail, Slack and webhook deliveries"
      description={`${formatNumber(pending)} waiting or being retried. ${formatNumber(failed)} failed for good in the last 24 hours.`}
      flush
    >
      {failures.length > 0 && (
        <Table
          label="Failed deliveries"
          rows={failures}
          rowKey={({ id }) => id}
          columns={[
            { header: "Kind", cell: ({ kind }) => capitalize(kind) },
            {
              header: "Result",
              grow: true,
              cell: ({ result }) => <span className="wrap-anywhere whitespace-normal">{result}</span>,
            },
            {
              header: "Workspace",
              hideBelow: "md",
              cell: ({ workspace_id: id }) => id && <MonoId id={id} href={workspacePath(id)} />,
            },
            {
              header: "Queued",
              hideBelow: "sm",
              className: "text-muted",
              cell: (row) => <RelativeTime value={row.created_at} />,
            },
          ]}
        />
      )}
    </Card>
  );
}
