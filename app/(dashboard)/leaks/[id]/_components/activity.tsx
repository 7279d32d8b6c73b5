import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { Code, MonoId } from "@/components/ui/code";
import { Stat, StatGroup } from "@/components/ui/stat";
import { Table, type Column } from "@/components/ui/table";
import type { ExposedActivity } from "@/lib/features/leaks/incidents/exposed-activity";
import { ASSUMED_EXPOSURE_DAYS } from "@/lib/features/leaks/incidents/exposure";

const ADDRESS_COLUMNS: Column<ExposedActivity["new_addresses"][number]>[] = [
  { header: "Address", grow: true, cell: ({ ip }) => <MonoId id={ip} /> },
  {
    header: "Outcome",
    cell: ({ was_let_through }) =>
      was_let_through ? <Badge tone="danger">Let through</Badge> : <Badge>Refused</Badge>,
  },
  {
    header: "First seen",
    align: "right",
    hideBelow: "sm",
    cell: (row) => <RelativeTime value={row.first_seen_at} />,
  },
];

const CHANGE_COLUMNS: Column<ExposedActivity["changes"][number]>[] = [
  { header: "Change", cell: ({ action }) => <Code>{action}</Code> },
  { header: "Name", grow: true, hideBelow: "sm", cell: ({ target_name }) => target_name },
  {
    header: "Id",
    cell: ({ target_id: id }) => <MonoId id={id} href={id.startsWith("key_") ? `/keys/${id}` : undefined} />,
  },
  { header: "When", align: "right", hideBelow: "sm", cell: (row) => <RelativeTime value={row.created_at} /> },
];

function shownOf(shown: number, total: number): string | undefined {
  return shown < total ? `Showing ${shown} of ${formatNumber(total)}.` : undefined;
}

export function Activity({ activity }: { activity: ExposedActivity }): ReactNode {
  const { since, since_is_assumed, log_starts_at, new_addresses, new_address_count, changes, change_count } =
    activity;
  return (
    <section className="space-y-3">
      <div>
        <h2 className="font-semibold">
          {since_is_assumed ? "What the key did lately" : "What the key did since it was published"}
        </h2>
        <p className="text-dense text-muted mt-0.5">
          From <AbsoluteTime value={since} />
          {since_is_assumed && `, ${ASSUMED_EXPOSURE_DAYS} days before we caught it`}. Your own requests are
          included.
        </p>
      </div>
      <StatGroup>
        <Stat label="Requests let through" value={formatNumber(activity.requests)} />
        <Stat label="Credits spent" value={formatNumber(activity.credits)} />
        <Stat label="New addresses" value={formatNumber(new_address_count)} />
        <Stat label="Requests refused" value={formatNumber(activity.refused_requests)} />
      </StatGroup>
      {log_starts_at && (
        <Callout>
          The request log reaches back only to <AbsoluteTime value={log_starts_at} />. Before that, totals are
          to the quarter hour, and addresses that were only ever refused are missing.
        </Callout>
      )}
      {new_address_count > 0 && (
        <Card
          flush
          title="Addresses not seen before"
          footer={shownOf(new_addresses.length, new_address_count)}
        >
          <Table
            label="Addresses not seen before"
            columns={ADDRESS_COLUMNS}
            rows={new_addresses}
            rowKey={({ ip }) => ip}
          />
        </Card>
      )}
      {change_count > 0 && (
        <Card
          flush
          id="changes"
          title="Changes it made to the workspace"
          footer={shownOf(changes.length, change_count)}
        >
          <Table
            label="Changes"
            columns={CHANGE_COLUMNS}
            rows={changes}
            rowKey={(change) => String(changes.indexOf(change))}
          />
        </Card>
      )}
    </section>
  );
}
