import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { InvoicesTable } from "../_components/invoices-table";
import { ListPage } from "../_components/list-page";

export const metadata: Metadata = { title: "Invoices" };

export default async function InvoicesPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor } = await requireMember();
  const { cursor } = await readQuery(searchParams);
  const found = await loadForPage(() => listInvoices(actor, { cursor }));
  return (
    <ListPage title="Invoices" found={found} table={(invoices) => <InvoicesTable invoices={invoices} />} />
  );
}
