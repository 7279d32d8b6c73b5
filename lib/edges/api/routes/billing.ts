import { z } from "zod";
import { invoiceSchema, listInvoices, listInvoicesSchema } from "@/lib/features/billing/list-invoices";
import { readStatement } from "@/lib/features/billing/statements/read-statement";
import { statementCsv, statementFileName } from "@/lib/features/billing/statements/statement-csv";
import { statementSchema } from "@/lib/features/billing/statements/statement-view";
import { oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { pageSchema } from "@/lib/base/input/paging";
import { keyedRoute, type Route } from "../route";
import { sendCsv } from "../send-csv";

const statementQuery = z.strictObject({
  format: oneOf(["json", "csv"]).default("json").describe("CSV has the lines, with key and project names."),
});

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
  keyedRoute({
    scope: "billing",
    tag: "Billing",
    method: "GET",
    path: "/v1/statements/:month",
    summary: "Read a month's statement",
    description:
      "The month is a calendar month in UTC, such as `2030-01`. It opens on the closing balance of the month before, and never changes once it is over. A test key gets a statement of zeros.",
    input: statementQuery,
    output: statementSchema,
    alsoProduces: ["text/csv"],
    async handle({ actor, input, params }) {
      const { format } = parseInput(statementQuery, input);
      return { format, statement: await readStatement(actor, { month: params.month }) };
    },
    send: ({ format, statement }, reply) =>
      format === "csv"
        ? sendCsv(reply, statementFileName(statement), statementCsv(statement))
        : reply.send(statement),
  }),
];
