import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { parseInput } from "@/lib/base/input/parse-input";
import { accountOf } from "../account";
import type { CompanyView } from "../billing-view";
import { companyOf } from "../company";
import { invoiceView, type InvoiceView } from "../list-invoices";
import { monthField, spanOf } from "./months";

/** The money beside a statement's credits, which only those who may see invoices get. */
export async function readMonthsInvoices(
  actor: Actor,
  input: { month: string },
): Promise<{ company: CompanyView | null; invoices: InvoiceView[] }> {
  authorize(actor, "invoices.read");
  const { from, to } = spanOf(parseInput(z.strictObject({ month: monthField }), input).month);
  const { workspaceId, mode } = visibleTo(actor);
  if (mode === "test") return { company: null, invoices: [] };
  const rows = await db().invoice.findMany({
    where: { workspaceId, createdAt: { gte: from, lt: to } },
    orderBy: { createdAt: "asc" },
  });
  return { company: companyOf(await accountOf(db(), workspaceId)), invoices: rows.map(invoiceView) };
}
