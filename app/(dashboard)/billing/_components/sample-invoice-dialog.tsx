import type { ReactNode } from "react";
import { formatMoney } from "@/components/format";
import { AbsoluteTime } from "@/components/time/time";
import { Description, DescriptionList } from "@/components/ui/description-list";
import { Dialog } from "@/components/ui/dialog";
import type { InvoiceView } from "@/lib/features/billing/list-invoices";

/** Stands in for the page at Stripe that a real invoice opens. */
export function SampleInvoiceDialog({ invoice }: { invoice: InvoiceView }): ReactNode {
  const { number, description, total, created_at: date } = invoice;
  const [discount, tax] = [invoice.discount ?? 0, invoice.tax ?? 0];
  return (
    <Dialog
      title={`Invoice ${number}`}
      description="This is a sample. A real invoice opens at Stripe, with a PDF to download."
      trigger={
        <button type="button" className="link font-mono">
          {number}
        </button>
      }
    >
      <DescriptionList>
        <Description term="For">{description}</Description>
        <Description term="Date">
          <AbsoluteTime value={date} format="date" />
        </Description>
        <Description term="Price">{formatMoney(total + discount - tax)}</Description>
        {discount > 0 && <Description term="Discount">−{formatMoney(discount)}</Description>}
        <Description term="Tax">{formatMoney(tax)}</Description>
        <Description term="Total paid">{formatMoney(total)}</Description>
      </DescriptionList>
    </Dialog>
  );
}
