import { Download, ReceiptText } from "lucide-react";
import type { ReactNode } from "react";
import { capitalize, formatMoney } from "@/components/format";
import { AbsoluteTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { EmptyState } from "@/components/ui/empty-state";
import { Table, type Column } from "@/components/ui/table";
import type { InvoiceView } from "@/lib/features/billing/list-invoices";
import { dayInWords, SAMPLE_INVOICE_PREFIX } from "@/lib/features/billing/wording";
import { SampleInvoiceDialog } from "./sample-invoice-dialog";

const AT_STRIPE = { target: "_blank", rel: "noreferrer" };

function Status({ invoice }: { invoice: InvoiceView }): ReactNode {
  const { status, amount_returned: returned, amount_paid: paid, currency } = invoice;
  if (returned > 0)
    return (
      <Badge dot>{returned < paid ? `${formatMoney(returned, currency)} paid back` : "Paid back"}</Badge>
    );
  return (
    <Badge dot tone={status === "paid" ? "success" : status === "open" ? "warning" : "neutral"}>
      {capitalize(status)}
    </Badge>
  );
}

function InvoiceLink({ invoice }: { invoice: InvoiceView }): ReactNode {
  const { id, number, hosted_invoice_url: url } = invoice;
  if (!url)
    return number?.startsWith(SAMPLE_INVOICE_PREFIX) ? (
      <SampleInvoiceDialog invoice={invoice} />
    ) : (
      (number ?? id)
    );
  return (
    <a href={url} {...AT_STRIPE} className="link font-mono">
      {number ?? id}
    </a>
  );
}

function amountColumn(header: string, field: "discount" | "tax"): Column<InvoiceView> {
  return {
    header,
    align: "right",
    hideBelow: "md",
    cell: ({ [field]: cents, currency }) => (cents ? formatMoney(cents, currency) : ""),
  };
}

const COLUMNS: Column<InvoiceView>[] = [
  {
    header: "Invoice",
    cell: (invoice) => <InvoiceLink invoice={invoice} />,
  },
  { header: "For", grow: true, hideBelow: "sm", cell: ({ description }) => description },
  {
    header: "Date",
    hideBelow: "md",
    cell: ({ created_at }) => <AbsoluteTime value={created_at} format="date" />,
  },
  { header: "Status", cell: (invoice) => <Status invoice={invoice} /> },
  amountColumn("Discount", "discount"),
  amountColumn("Tax", "tax"),
  { header: "Total", align: "right", cell: ({ total, currency }) => formatMoney(total, currency) },
  {
    header: "PDF",
    hideHeader: true,
    align: "right",
    cell: ({ id, number, invoice_pdf: url }) =>
      url && (
        <a
          href={url}
          {...AT_STRIPE}
          aria-label={`PDF of invoice ${number ?? id}`}
          className="text-muted hover:text-ink flex items-center justify-end gap-1 print:hidden"
        >
          <Download className="size-4" />
          PDF
        </a>
      ),
  },
];

const COLUMNS_IN_UTC = COLUMNS.map((column): Column<InvoiceView> =>
  column.header === "Date" ? { ...column, cell: ({ created_at }) => dayInWords(created_at) } : column,
);

/** Dates are in the reader's time zone, unless `inUtc` makes them agree with a statement's month. */
export function InvoicesTable({ invoices, inUtc }: { invoices: InvoiceView[]; inUtc?: boolean }): ReactNode {
  const empty = (
    <EmptyState icon={ReceiptText} title="No invoices yet" docs="billing">
      Buy credits or subscribe, and each payment&apos;s invoice appears here with its PDF.
    </EmptyState>
  );
  return (
    <Table
      label="Invoices"
      columns={inUtc ? COLUMNS_IN_UTC : COLUMNS}
      rows={invoices}
      rowKey={({ id }) => id}
      empty={empty}
    />
  );
}
