import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { RowLink, Table } from "@/components/ui/table";
import { RANKING_DAYS, type Ranked } from "@/lib/features/operator/traffic-summary";

interface RankingCardProps {
  title: string;
  subject: "Workspace" | "Domain";
  rows: Ranked[];
  pathOf: (id: string) => string;
}

function describeChange({ requests, requests_before: before }: Ranked): string {
  if (before <= 0) return "New";
  const percent = Math.round((100 * (requests - before)) / before);
  return `${percent < 0 ? "−" : "+"}${formatNumber(Math.abs(percent))}%`;
}

export function RankingCard({ title, subject, rows, pathOf }: RankingCardProps): ReactNode {
  return (
    <Card
      title={title}
      description={`The last ${RANKING_DAYS} days, compared with the ${RANKING_DAYS} before.`}
      flush
    >
      <Table
        label={title}
        rows={rows}
        rowKey={({ id }) => id}
        columns={[
          {
            header: subject,
            grow: true,
            cell: ({ id, name }) => <RowLink href={pathOf(id)}>{name}</RowLink>,
          },
          { header: "Requests", align: "right", cell: ({ requests }) => formatNumber(requests) },
          { header: "Change", align: "right", className: "text-muted", cell: describeChange },
        ]}
        empty={<EmptyState title="None in this period" />}
      />
    </Card>
  );
}
