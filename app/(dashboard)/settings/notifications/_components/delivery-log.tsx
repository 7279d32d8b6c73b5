import { Send } from "lucide-react";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { ClearFilters, FilterSelect } from "@/components/filters/filters";
import { Pagination } from "@/components/filters/pagination";
import { RelativeTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Table, type Column } from "@/components/ui/table";
import type { Actor } from "@/lib/base/access/actor";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import type { ChannelView } from "@/lib/features/notifications/channels/channel-view";
import { listDeliveries, type DeliveryView } from "@/lib/features/notifications/delivery/delivery-log";
import { MAIL_ROUTE } from "@/lib/features/notifications/outbox";
import { DELIVERY_LOG_DAYS } from "@/lib/features/notifications/prune-notifications";
import { DeliveryDialog, DeliveryStatus, ResendButton } from "./delivery-dialog";
import { KINDS } from "./kinds";

const PAGE_SIZE = 25;
const STATUS_OPTIONS = [
  { value: "delivered", label: "Delivered" },
  { value: "pending", label: "Sending or retrying" },
  { value: "failed", label: "Failed" },
  { value: "cancelled", label: "Cancelled" },
];

function Recipient({ kind, recipient }: DeliveryView): ReactNode {
  const Icon = KINDS[kind].icon;
  return (
    <span className="flex max-w-52 items-center gap-1.5">
      <Icon className="size-3.5 shrink-0" />
      <span className="truncate">{recipient}</span>
    </span>
  );
}

function columnsFor(workspaceId: string): Column<DeliveryView>[] {
  return [
    {
      header: "Message",
      grow: true,
      className: "py-1.5",
      cell: (row) => <DeliveryDialog workspaceId={workspaceId} delivery={row} />,
    },
    { header: "To", hideBelow: "sm", className: "text-muted", cell: Recipient },
    { header: "Status", cell: (row) => <DeliveryStatus delivery={row} /> },
    {
      header: "Result",
      hideBelow: "lg",
      className: "text-muted",
      cell: ({ result }) => <span className="block max-w-48 truncate">{result}</span>,
    },
    {
      header: "Queued",
      hideBelow: "md",
      className: "text-muted",
      cell: (row) => <RelativeTime value={row.created_at} />,
    },
    {
      header: "Actions",
      hideHeader: true,
      hideBelow: "sm",
      align: "right",
      className: "py-1",
      cell: (row) =>
        row.status !== "delivered" && <ResendButton workspaceId={workspaceId} delivery={row} size="sm" />,
    },
  ];
}

interface DeliveryLogProps {
  actor: Actor;
  channels: ChannelView[];
  query: Partial<Record<string, string>>;
}

export async function DeliveryLog({
  actor,
  channels,
  query: { status, to, cursor },
}: DeliveryLogProps): Promise<ReactNode> {
  const page = await loadForPage(() => listDeliveries(actor, { status, to, cursor, limit: PAGE_SIZE }));
  const { data: rows, next_cursor: nextCursor } = page.ok ? page.value : { data: [], next_cursor: null };
  const destinations = [
    { value: MAIL_ROUTE, label: "Email" },
    ...channels.map(({ id, name }) => ({ value: id, label: name })),
  ];
  const empty =
    status || to || cursor ? (
      <EmptyState title="No deliveries match">{page.ok ? "Try other filters." : page.message}</EmptyState>
    ) : (
      <EmptyState icon={Send} title="Nothing sent yet" docs="notifications">
        Send a test to see a delivery here.
      </EmptyState>
    );
  return (
    <>
      <Card
        id="deliveries"
        flush
        title="Delivery log"
        description={`The last ${DELIVERY_LOG_DAYS} days. Failed deliveries are retried automatically.`}
        actions={
          <>
            <ClearFilters names={["status", "to"]} />
            <FilterSelect name="to" label="Destination" all="Any destination" options={destinations} />
            <FilterSelect name="status" label="Status" all="Any status" options={STATUS_OPTIONS} />
          </>
        }
      >
        <Table
          label="Deliveries"
          columns={columnsFor(actor.workspaceId)}
          rows={rows}
          rowKey={({ id }) => id}
          empty={empty}
        />
      </Card>
      <Pagination nextCursor={nextCursor} />
      {rows.some((row) => row.status === "pending") && <AutoRefresh seconds={3} />}
    </>
  );
}
