import { invoiceSchema, listInvoices, listInvoicesSchema } from "@/lib/features/billing/list-invoices";
import { pageSchema } from "@/lib/base/input/paging";
import { keyedRoute, type Route } from "../route";

export const billingRoutes: Route[] = [
  keyedRoute({
    scope: "billing",
    tag: "Billing",
    method: "GET",
    path: "/v1/invoices",
    summary: "List invoices",
    description: "Newest first, each with its hosted page and PDF. A test key sees none.",
    input: listInvoicesSchema,
    output: pageSchema(invoiceSchema),
    handle: ({ actor, input }) => listInvoices(actor, input),
  }),
];
