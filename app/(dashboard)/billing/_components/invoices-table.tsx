import { Download, ReceiptText } from "lucide-react";
import type { ReactNode } from "react";
import { capitalize, formatMoney } from "@/components/format";
import { AbsoluteTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { EmptyState } from "@/components/ui/empty-state";
import { Table, type Column } from "@/components/ui/table";
import type { InvoiceView } from "@/lib/features/billing/list-invoices";

const AT_STRIPE = { target: "_blank", rel: "noreferrer" };

function Status({ invoice }: { invoice: InvoiceView }): ReactNode {
  const { status, amount_returned: returned, amount_paid: paid, currency } = invoice;
  if (returned > 0)
    return <Badge dot>{returned < paid ? `${formatMoney(returned, currency)} returned` : "Returned"}</Badge>;
  return (
    <Badge dot tone={status === "paid" ? "success" : status === "open" ? "warning" : "neutral"}>
      {capitalize(status)}
    </Badge>
  );
}

const COLUMNS: Column<InvoiceView>[] = [
  {
    header: "Invoice",
    cell: ({ id, number, hosted_invoice_url: url }) =>
      url ? (
        <a href={url} {...AT_STRIPE} className="link font-mono">
          {number ?? id}
        </a>
      ) : (
        (number ?? id)
      ),
  },
  { header: "For", grow: true, hideBelow: "sm", cell: ({ description }) => description },
  {
    header: "Date",
    hideBelow: "md",
    cell: ({ created_at }) => <AbsoluteTime value={created_at} format="date" />,
  },
  { header: "Status", cell: (invoice) => <Status invoice={invoice} /> },
  { header: "Amount", align: "right", cell: ({ total, currency }) => formatMoney(total, currency) },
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
          className="text-muted hover:text-ink flex items-center justify-end gap-1"
        >
          <Download className="size-4" />
          PDF
        </a>
      ),
  },
];

export function InvoicesTable({ invoices }: { invoices: InvoiceView[] }): ReactNode {
  const empty = (
    <EmptyState icon={ReceiptText} title="No invoices yet">
      Buy credits or subscribe, and each payment&apos;s invoice appears here with its PDF.
    </EmptyState>
  );
  return <Table label="Invoices" columns={COLUMNS} rows={invoices} rowKey={({ id }) => id} empty={empty} />;
}
