import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { PageHeader } from "@/components/ui/page-header";
import { requireOperator } from "@/lib/edges/dashboard/operator-gates";
import { inspectHealth } from "@/lib/features/operator/read-installation";
import { pageTitle } from "../_components/page-title";
import { Problems } from "../_components/problems";
import { DeliveriesCard, QueuesCard } from "./_components/background-cards";
import { LeakSourcesCard } from "./_components/leak-sources-card";
import { MoneyCard } from "./_components/money-card";

export const generateMetadata = pageTitle("Health");

export default async function HealthPage(): Promise<ReactNode> {
  const health = await inspectHealth(await requireOperator());
  return (
    <>
      <PageHeader
        title="Health"
        description="What runs in the background. Each new problem is also mailed to the operators, once."
      />
      <Problems problems={health.problems} />
      <MoneyCard problems={health.billing_problems} reconciliation={health.reconciliation} />
      <QueuesCard queues={health.queues} />
      <DeliveriesCard deliveries={health.deliveries} />
      <LeakSourcesCard sources={health.leak_sources} />
      <AutoRefresh seconds={30} />
    </>
  );
}
