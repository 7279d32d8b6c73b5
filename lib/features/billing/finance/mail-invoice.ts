import type { Tx } from "@/lib/base/db/client";
import type { Invoice } from "@/lib/base/db/generated/client";
import { dayInWords, dollarsInWords } from "../wording";
import { mailFinance } from "./mail-finance";

/** Sends a paid invoice to the finance address. Stripe's links to it need no sign-in. */
export function mailInvoice(tx: Tx, invoice: Invoice): Promise<void> {
  const { workspaceId, id, number, description, currency, hostedUrl, pdfUrl } = invoice;
  const amounts = { Discount: invoice.discountCents, Tax: invoice.taxCents };
  return mailFinance(tx, workspaceId, {
    heading: `Invoice ${number ?? id} is paid`,
    paragraphs: [
      "Stripe's links to an invoice expire after some weeks, so download the PDF for your records.",
    ],
    facts: [
      { label: "For", value: description },
      { label: "Date", value: dayInWords(invoice.createdAt) },
      ...Object.entries(amounts).flatMap(([label, cents]) =>
        cents ? [{ label, value: dollarsInWords(cents, currency) }] : [],
      ),
      { label: "Total", value: dollarsInWords(invoice.totalCents, currency) },
    ],
    button: hostedUrl ? { label: "View invoice", url: hostedUrl } : undefined,
    links: pdfUrl ? [{ label: "Download the PDF", url: pdfUrl }] : [],
  });
}
