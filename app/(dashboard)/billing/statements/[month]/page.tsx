import { Download } from "lucide-react";
import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { ButtonAnchor } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { PageHeader } from "@/components/ui/page-header";
import { can } from "@/lib/base/access/permissions";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { monthField, monthInWords } from "@/lib/features/billing/statements/months";
import { readMonthsInvoices } from "@/lib/features/billing/statements/read-months-invoices";
import { readStatement } from "@/lib/features/billing/statements/read-statement";
import { companyInLines } from "../../_components/details-card";
import { InvoicesTable } from "../../_components/invoices-table";
import { SampleBadge } from "../../_components/sample-badge";
import { PrintButton } from "./print-button";
import "./print.css";
import { Entries, Spend, Summary } from "./statement-sections";

interface PageProps {
  params: Promise<{ month: string }>;
}

/** Browsers name the PDF after the title. */
export async function generateMetadata({ params }: PageProps): Promise<Metadata> {
  const month = monthField.safeParse((await params).month).data;
  return { title: month ? `Statement for ${monthInWords(month)}` : "Statement" };
}

export default async function StatementPage({ params }: PageProps): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  const found = await loadForPage(async () => readStatement(actor, await params));
  if (!found.ok) notFound();
  const statement = found.value;
  const { month, status } = statement;
  const billed = can(actor, "invoices.read") ? await readMonthsInvoices(actor, { month }) : null;
  return (
    <div data-statement className="space-y-5">
      <PageHeader
        back={{ href: "/billing", label: "Billing" }}
        title={`Statement for ${monthInWords(month)}`}
        badge={workspace.is_sample && <SampleBadge />}
        description={
          <>
            <p>
              Hypedata workspace “{workspace.name}”. Dates are in UTC.{" "}
              {status === "open"
                ? "This month is not over, so the figures can still change."
                : "This month is closed, so the figures are final."}
            </p>
            {billed?.company && <p className="mt-1">{companyInLines(billed.company).join(", ")}</p>}
          </>
        }
        actions={
          <div className="flex gap-2 print:hidden">
            <PrintButton />
            <ButtonAnchor
              href={`/billing/statements/export?${new URLSearchParams({ month, workspace: workspace.id })}`}
            >
              <Download />
              Export CSV
            </ButtonAnchor>
          </div>
        }
      />
      <Summary statement={statement} />
      {billed && billed.invoices.length > 0 && (
        <Card title="Invoices dated this month" flush>
          <InvoicesTable invoices={billed.invoices} inUtc />
        </Card>
      )}
      <Entries lines={statement.lines} />
      <Spend by="Project" shares={statement.by_project} />
      <Spend by="Key" shares={statement.by_key} />
      <Spend by="Endpoint" shares={statement.by_endpoint} />
      {statement.by_tag.some(({ id }) => id !== null) && <Spend by="Tag" shares={statement.by_tag} />}
    </div>
  );
}
