import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { ClearFilters, FilterBar, FilterSearch, FilterSelect } from "@/components/filters/filters";
import { Pagination } from "@/components/filters/pagination";
import { capitalize } from "@/components/format";
import { ButtonAnchor } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { PageHeader } from "@/components/ui/page-header";
import { PLAN_NAMES } from "@/lib/base/config/pricing";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { requireOperator } from "@/lib/edges/dashboard/operator-gates";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import {
  listWorkspaces,
  WORKSPACE_STATUSES,
  type FoundWorkspaces,
} from "@/lib/features/operator/list-workspaces";
import { TARGET_DOMAIN_DAYS } from "@/lib/features/operator/search/target-domains";
import { pageTitle } from "../_components/page-title";
import { WorkspacesTable } from "./_components/workspaces-table";

export const generateMetadata = pageTitle("Workspaces");

const toOption = (value: string): { value: string; label: string } => ({ value, label: capitalize(value) });

function Results({ data, domain, complete, next_cursor }: FoundWorkspaces): ReactNode {
  return (
    <>
      {!complete && (
        <Callout tone="warning" title="Some workspaces may be missing">
          The index of target domains is behind. Check that a worker is running; it catches up by itself.
        </Callout>
      )}
      <Card
        flush
        footer={
          domain && (
            <span className="wrap-anywhere">
              Includes workspaces that made a live request to {domain} or a subdomain. These are remembered
              for {TARGET_DOMAIN_DAYS} days.
            </span>
          )
        }
      >
        <WorkspacesTable rows={data} />
      </Card>
      <Pagination nextCursor={next_cursor} />
    </>
  );
}

export default async function WorkspacesPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const operator = await requireOperator();
  const { q, status, plan, cursor } = await readQuery(searchParams);
  const found = await loadForPage(() => listWorkspaces(operator, { q, status, plan, cursor }));
  const filters = new URLSearchParams({ q: q ?? "", status: status ?? "", plan: plan ?? "" });
  return (
    <>
      <PageHeader
        title="Workspaces"
        description="Search by name, member's address, key id, trace id, Stripe customer id, or a domain that a workspace has fetched."
        actions={
          <ButtonAnchor href={`/operator/workspaces/export?${filters}`}>
            <Download />
            Export CSV
          </ButtonAnchor>
        }
      />
      <FilterBar>
        <FilterSearch name="q" label="Search workspaces" placeholder="Name, address, domain or id" />
        <FilterSelect
          name="status"
          label="Status"
          all="Any status"
          options={WORKSPACE_STATUSES.map(toOption)}
        />
        <FilterSelect name="plan" label="Plan" all="Any plan" options={PLAN_NAMES.map(toOption)} />
        <ClearFilters names={["q", "status", "plan"]} />
      </FilterBar>
      {found.ok ? (
        <Results {...found.value} />
      ) : (
        <Callout tone="danger" title="These filters cannot be used">
          {found.message}
        </Callout>
      )}
    </>
  );
}
