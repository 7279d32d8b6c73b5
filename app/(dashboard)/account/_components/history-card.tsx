import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { RelativeTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Table, type Column } from "@/components/ui/table";
import { HISTORY_DAYS, MAX_LISTED_EVENTS, type AccountEventView } from "@/lib/features/accounts/history";

const COLUMNS: Column<AccountEventView>[] = [
  {
    header: "Event",
    grow: true,
    cell: ({ description, is_warning, device, ip }) => (
      <span className="block whitespace-normal">
        {is_warning && <TriangleAlert className="text-warning -mt-0.5 mr-1.5 inline size-4" />}
        {description}
        <span className="text-muted block text-xs wrap-anywhere">
          {[device, ip].filter(Boolean).join(" · ")}
        </span>
      </span>
    ),
  },
  {
    header: "When",
    align: "right",
    className: "text-muted",
    cell: (row) => <RelativeTime value={row.created_at} />,
  },
];

export function HistoryCard({ events }: { events: AccountEventView[] }): ReactNode {
  return (
    <Card
      title="Security history"
      description={`Sign-ins, wrong two-step codes and changes to how you sign in. The newest ${MAX_LISTED_EVENTS} of the last ${HISTORY_DAYS} days.`}
      flush
    >
      <Table
        label="Security history"
        className="max-h-96"
        columns={COLUMNS}
        rows={events}
        rowKey={({ id }) => id}
        empty={<EmptyState title="Nothing is recorded yet">Your next sign-in will appear here.</EmptyState>}
      />
    </Card>
  );
}
