import type { Metadata } from "next";
import type { ReactNode } from "react";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { listStatements } from "@/lib/features/billing/statements/read-statement";
import { ListPage } from "../_components/list-page";
import { StatementsTable } from "../_components/statements-table";

export const metadata: Metadata = { title: "Statements" };

export default async function StatementsPage(): Promise<ReactNode> {
  const { actor } = await requireMember();
  const value = { data: await listStatements(actor), next_cursor: null };
  return (
    <ListPage
      title="Statements"
      found={{ ok: true, value }}
      table={(all) => <StatementsTable statements={all} />}
    />
  );
}
