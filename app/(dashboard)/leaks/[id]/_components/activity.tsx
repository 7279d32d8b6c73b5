import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { MonoId } from "@/components/ui/code";
import { Stat, StatGroup } from "@/components/ui/stat";
import { Table, type Column } from "@/components/ui/table";
import type { Tone } from "@/components/ui/tones";
import type { ExposedActivity } from "@/lib/features/leaks/incidents/exposed-activity";
import { ASSUMED_EXPOSURE_DAYS } from "@/lib/features/leaks/incidents/exposure";

const addressColumns = (letThroughTone: Tone): Column<ExposedActivity["new_addresses"][number]>[] => [
  { header: "Address", grow: true, cell: ({ ip }) => <MonoId id={ip} /> },
  {
    header: "Outcome",
    cell: ({ was_let_through }) =>
      was_let_through ? <Badge tone={letThroughTone}>Let through</Badge> : <Badge>Refused</Badge>,
  },
  {
    header: "First seen",
    align: "right",
    hideBelow: "sm",
    cell: (row) => <RelativeTime value={row.first_seen_at} />,
  },
];

function shownOf(shown: number, total: number): string | undefined {
  return shown < total ? `Showing ${shown} of ${formatNumber(total)}.` : undefined;
}

export function Activity({ activity }: { activity: ExposedActivity }): ReactNode {
  const { since, since_is_assumed, log_starts_at, new_addresses, new_address_count, has_earlier_addresses } =
    activity;
  const addressesTitle = has_earlier_addresses ? "Addresses not seen before" : "Addresses that used the key";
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
        <Stat
          label={has_earlier_addresses ? "New addresses" : "Unknown addresses"}
          value={formatNumber(new_address_count)}
        />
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
          title={addressesTitle}
          description={
            has_earlier_addresses
              ? "The key had not been used from these addresses before, and they are not on its allow-list."
              : "The key has no earlier history to compare with, so your own addresses are listed too, unless they are on its allow-list."
          }
          footer={shownOf(new_addresses.length, new_address_count)}
        >
          <Table
            label={addressesTitle}
            columns={addressColumns(has_earlier_addresses ? "danger" : "neutral")}
            rows={new_addresses}
            rowKey={({ ip }) => ip}
          />
        </Card>
      )}
    </section>
  );
}
