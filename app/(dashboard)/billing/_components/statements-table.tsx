import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { RowLink, Table, type Column } from "@/components/ui/table";
import { monthInWords } from "@/lib/features/billing/statements/months";
import type { StatementSummary } from "@/lib/features/billing/statements/statement-view";

type Figure = Exclude<keyof StatementSummary, "month" | "status">;

function figure(header: string, field: Figure, hideBelow?: "sm" | "md"): Column<StatementSummary> {
  return { header, align: "right", hideBelow, cell: (statement) => formatNumber(statement[field]) };
}

const COLUMNS: Column<StatementSummary>[] = [
  {
    header: "Month",
    className: "w-full whitespace-normal",
    cell: ({ month, status }) => (
      <>
        <RowLink href={`/billing/statements/${month}`}>{monthInWords(month)}</RowLink>
        {status === "open" && <span className="text-muted whitespace-nowrap"> so far</span>}
      </>
    ),
  },
  figure("Opening", "opening_balance", "sm"),
  figure("Added", "added", "sm"),
  figure("Spent", "spent"),
  figure("Lapsed", "lapsed", "md"),
  figure("Taken back", "taken_back", "md"),
  figure("Closing", "closing_balance"),
];

export function StatementsTable({ statements }: { statements: StatementSummary[] }): ReactNode {
  return <Table label="Statements" columns={COLUMNS} rows={statements} rowKey={({ month }) => month} />;
}
