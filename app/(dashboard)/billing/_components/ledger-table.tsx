import { BookOpen } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { formatCredits, formatNumber } from "@/components/format";
import { AbsoluteTime } from "@/components/time/time";
import { EmptyState } from "@/components/ui/empty-state";
import { Table, type Column } from "@/components/ui/table";
import type { LedgerLine, LedgerTotals } from "@/lib/features/billing/list-ledger";

export function Change({ credits }: { credits: number }): ReactNode {
  if (credits <= 0) return credits === 0 ? "0" : `−${formatNumber(-credits)}`;
  return <span className="text-success font-medium">+{formatNumber(credits)}</span>;
}

const COLUMNS: Column<LedgerLine>[] = [
  { header: "Date", cell: ({ created_at }) => <AbsoluteTime value={created_at} format="date" /> },
  {
    header: "What happened",
    className: "w-full whitespace-normal wrap-anywhere",
    cell: ({ description }) => description,
  },
  {
    header: "Credits",
    align: "right",
    cell: ({ credits }) => <Change credits={credits} />,
  },
];

export function LedgerTable({ lines }: { lines: LedgerLine[] }): ReactNode {
  const empty = (
    <EmptyState icon={BookOpen} title="No credits yet" docs="billing">
      Plan credits, purchases and grants are listed here as they arrive.
    </EmptyState>
  );
  return (
    <Table label="Credit history" columns={COLUMNS} rows={lines} rowKey={({ id }) => id} empty={empty} />
  );
}

export function LedgerSum({ totals }: { totals: LedgerTotals }): ReactNode {
  const { added, lapsed, taken_back: takenBack, spent, balance } = totals;
  return (
    <p className="tabular-nums">
      {formatNumber(added)} added − {formatNumber(spent)}{" "}
      <Link href="/usage" prefetch={false} className="link">
        spent on requests
      </Link>
      {lapsed > 0 && ` − ${formatNumber(lapsed)} lapsed`}
      {takenBack > 0 && ` − ${formatNumber(takenBack)} taken back`} ={" "}
      <span className="text-ink font-medium">{formatCredits(balance)}</span>
    </p>
  );
}
