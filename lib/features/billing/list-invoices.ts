import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Invoice } from "@/lib/base/db/generated/client";
import { afterCursor, NEWEST_FIRST, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";

export const listInvoicesSchema = z.strictObject(pagingFields);

export const invoiceSchema = z
  .object({
    id: z.string(),
    number: z.string().nullable(),
    status: z.string().describe("open, paid, void or uncollectible"),
    description: z.string(),
    currency: z.string(),
    total: z.int().describe("In cents, like the other amounts"),
    discount: z
      .int()
      .nullable()
      .describe("Already taken off `total`. Null, like `tax`, until an old invoice is next read from Stripe"),
    tax: z.int().nullable().describe("Part of `total`"),
    amount_paid: z.int(),
    amount_returned: z.int().describe("Refunded, or withdrawn by a dispute"),
    hosted_invoice_url: z.string().nullable(),
    invoice_pdf: z.string().nullable(),
    created_at: z.iso.datetime(),
  })
  .meta({ id: "Invoice" });

export type InvoiceView = z.output<typeof invoiceSchema>;

export function invoiceView(invoice: Invoice): InvoiceView {
  const { id, number, status, description, currency } = invoice;
  return {
    id,
    number,
    status,
    description,
    currency,
    total: invoice.totalCents,
    discount: invoice.discountCents,
    tax: invoice.taxCents,
    amount_paid: invoice.paidCents,
    amount_returned: invoice.returnedCents,
    hosted_invoice_url: invoice.hostedUrl,
    invoice_pdf: invoice.pdfUrl,
    created_at: invoice.createdAt.toISOString(),
  };
}

/** Newest first. Invoices are live data, so a test key sees none. */
export async function listInvoices(
  actor: Actor,
  input: z.input<typeof listInvoicesSchema> = {},
): Promise<Page<InvoiceView>> {
  authorize(actor, "invoices.read");
  const { limit, cursor } = parseInput(listInvoicesSchema, input);
  const { workspaceId, mode } = visibleTo(actor);
  const where = { workspaceId, ...afterCursor(cursor) };
  const rows =
    mode === "test" ? [] : await db().invoice.findMany({ where, orderBy: NEWEST_FIRST, take: limit + 1 });
  return toPage(rows, limit, invoiceView);
}
