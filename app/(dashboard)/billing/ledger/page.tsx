import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listLedger } from "@/lib/features/billing/list-ledger";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { LedgerTable } from "../_components/ledger-table";
import { ListPage } from "../_components/list-page";

export const metadata: Metadata = { title: "Credit history" };

export default async function LedgerPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor } = await requireMember();
  const { cursor } = await readQuery(searchParams);
  const found = await loadForPage(() => listLedger(actor, { cursor }));
  return <ListPage title="Credit history" found={found} table={(lines) => <LedgerTable lines={lines} />} />;
}
