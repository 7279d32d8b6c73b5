import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { RowLink, Table } from "@/components/ui/table";
import { hrefOf, type Query } from "@/components/usage/links";
import { outcomeLabel } from "@/components/usage/outcomes";
import type { UsageGroup } from "@/lib/features/usage/break-down-usage";

export function FailuresCard({ outcomes, requests }: { outcomes: UsageGroup[]; requests: Query }): ReactNode {
  return (
    <Card title="What is failing" flush>
      <Table
        label="Errors by cause"
        rows={outcomes.filter(({ errors }) => errors > 0)}
        rowKey={({ id }) => id}
        columns={[
          {
            header: "Cause",
            grow: true,
            cell: ({ id }) => (
              <RowLink href={hrefOf("/requests", { ...requests, outcome: id })}>{outcomeLabel(id)}</RowLink>
            ),
          },
          { header: "Requests", align: "right", cell: ({ errors }) => formatNumber(errors) },
        ]}
        empty={<EmptyState icon={CircleCheck} title="Nothing was refused or failed" />}
      />
    </Card>
  );
}
