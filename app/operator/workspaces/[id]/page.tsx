import type { ReactNode } from "react";
import { capitalize, formatNumber } from "@/components/format";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Callout } from "@/components/ui/callout";
import { MonoId } from "@/components/ui/code";
import { PageHeader } from "@/components/ui/page-header";
import { Stat, StatGroup } from "@/components/ui/stat";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { requireOperator } from "@/lib/edges/dashboard/operator-gates";
import { inspectWorkspace } from "@/lib/features/operator/inspect-workspace";
import { SUMMARY_DAYS } from "@/lib/features/operator/traffic-summary";
import { DailyUsage, totalOf } from "../../_components/daily-usage";
import { pageTitle } from "../../_components/page-title";
import { StatusBadge } from "../../_components/status-badge";
import { DomainsCard, HistoryCard, KeysCard, MembersCard } from "./_components/cards";
import { BillingControls, SuspensionControl } from "./_components/controls";

export const generateMetadata = pageTitle("Workspace");

export default async function WorkspacePage({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  const operator = await requireOperator();
  const loaded = await loadForPage(async () => inspectWorkspace(operator, (await params).id));
  if (!loaded.ok) return <Callout tone="danger">{loaded.message}</Callout>;
  const workspace = loaded.value;
  const { id, name, status, suspension, days, stripe_customer_id: customerId } = workspace;
  const period = `In the last ${SUMMARY_DAYS} days`;
  return (
    <>
      <PageHeader
        back={{ href: "/operator/workspaces", label: "Workspaces" }}
        title={<span className="wrap-anywhere">{name}</span>}
        badge={<StatusBadge status={status} />}
        description={
          <span className="text-dense flex flex-wrap items-center gap-x-3 gap-y-1">
            <MonoId id={id} />
            {customerId && <MonoId id={customerId} />}
            <span>
              Created <AbsoluteTime value={workspace.created_at} format="date" />
            </span>
          </span>
        }
        actions={<SuspensionControl workspace={workspace} />}
      />
      {suspension && (
        <Callout
          tone="danger"
          title={
            <>
              Suspended <RelativeTime value={suspension.since} />
            </>
          }
        >
          <span className="wrap-anywhere">{suspension.reason}</span>
        </Callout>
      )}
      <StatGroup>
        <Stat label="Plan" value={capitalize(workspace.plan)} />
        <Stat label="Balance" value={formatNumber(workspace.balance)} hint="Credits" />
        <Stat label="Live requests" value={formatNumber(totalOf(days, "requests"))} hint={period} />
        <Stat label="Credits spent" value={formatNumber(totalOf(days, "credits"))} hint={period} />
      </StatGroup>
      <DailyUsage days={days} />
      <div className="grid items-start gap-5 md:grid-cols-2">
        <DomainsCard workspace={workspace} />
        <MembersCard workspace={workspace} />
      </div>
      <KeysCard workspace={workspace} />
      {status !== "deleted" && <BillingControls workspace={workspace} />}
      <HistoryCard workspace={workspace} />
    </>
  );
}
