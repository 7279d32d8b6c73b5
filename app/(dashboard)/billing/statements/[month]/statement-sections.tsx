import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { Card } from "@/components/ui/card";
import { Table, type Column } from "@/components/ui/table";
import type {
  StatementLine,
  StatementShare,
  StatementView,
} from "@/lib/features/billing/statements/statement-view";
import { dayInWords } from "@/lib/features/billing/wording";
import { Change } from "../../_components/ledger-table";

const MAX_ROWS = 100;
const WRAPS = "w-full whitespace-normal wrap-anywhere";

export function Summary({ statement }: { statement: StatementView }): ReactNode {
  const rows: [string, ReactNode][] = [
    ["Opening balance", formatNumber(statement.opening_balance)],
    ["Added", <Change key="added" credits={statement.added} />],
    ["Spent on requests", <Change key="spent" credits={-statement.spent} />],
    ["Plan credits that lapsed unused", <Change key="lapsed" credits={-statement.lapsed} />],
    ["Taken back", <Change key="taken_back" credits={-statement.taken_back} />],
    [
      statement.status === "open" ? "Balance now" : "Closing balance",
      formatNumber(statement.closing_balance),
    ],
  ];
  return (
    <Card title="Summary" description="All figures are credits." flush>
      <dl className="text-dense divide-y">
        {rows.map(([term, value]) => (
          <div
            key={term}
            className="last:bg-canvas flex justify-between gap-4 px-4 py-2.5 last:font-semibold"
          >
            <dt>{term}</dt>
            <dd className="tabular-nums">{value}</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}

const ENTRY_COLUMNS: Column<StatementLine & { place: number }>[] = [
  { header: "Date", cell: ({ date }) => date && dayInWords(date) },
  { header: "What happened", className: WRAPS, cell: ({ description }) => description },
  { header: "Credits", align: "right", cell: ({ credits }) => <Change credits={credits} /> },
];

export function Entries({ lines }: { lines: StatementLine[] }): ReactNode {
  const entries = lines
    .filter(({ requests }) => requests === null)
    .map((line, place) => ({ ...line, place }));
  const title = "Added, lapsed and taken back";
  return (
    entries.length > 0 && (
      <Card title={title} flush>
        <Table label={title} columns={ENTRY_COLUMNS} rows={entries} rowKey={({ place }) => String(place)} />
      </Card>
    )
  );
}

/** The smallest shares of a long list become one row, so that the column still adds up. */
function shortened(shares: StatementShare[]): StatementShare[] {
  if (shares.length <= MAX_ROWS + 1) return shares;
  const rest = shares.slice(MAX_ROWS);
  const sum = (field: "requests" | "credits"): number =>
    rest.reduce((total, share) => total + share[field], 0);
  const name = `${formatNumber(rest.length)} others`;
  return [
    ...shares.slice(0, MAX_ROWS),
    { id: null, name, requests: sum("requests"), credits: sum("credits") },
  ];
}

export function Spend({
  by,
  shares,
}: {
  by: "Project" | "Key" | "Endpoint" | "Tag";
  shares: StatementShare[];
}): ReactNode {
  const title = `Spent by ${by.toLowerCase()}`;
  const columns: Column<StatementShare>[] = [
    {
      header: by,
      className: WRAPS,
      // A rotated key and its replacement have the same name.
      cell: ({ id, name }) => (
        <>
          {name}{" "}
          {by === "Key" && <span className="text-muted font-mono text-xs whitespace-nowrap">{id}</span>}
        </>
      ),
    },
    { header: "Requests", align: "right", cell: ({ requests }) => formatNumber(requests) },
    { header: "Credits", align: "right", cell: ({ credits }) => formatNumber(credits) },
  ];
  return (
    shares.length > 0 && (
      <Card title={title} flush>
        <Table
          label={title}
          columns={columns}
          rows={shortened(shares)}
          rowKey={({ id, name }) => `${id} ${name}`}
        />
      </Card>
    )
  );
}
