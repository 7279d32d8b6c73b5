import type { ReactNode } from "react";
import { formatCount, formatMoney, formatNumber } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { ButtonLink } from "@/components/ui/button";
import { PageHeader } from "@/components/ui/page-header";
import { Stat, StatGroup } from "@/components/ui/stat";
import { requireOperator } from "@/lib/edges/dashboard/operator-gates";
import { inspectHealth, readBusiness } from "@/lib/features/operator/read-installation";
import { SUMMARY_DAYS } from "@/lib/features/operator/traffic-summary";
import { DailyUsage, totalOf } from "./_components/daily-usage";
import { FindWorkspace } from "./_components/find-workspace";
import { searchPath, workspacePath } from "./_components/links";
import { pageTitle } from "./_components/page-title";
import { Problems } from "./_components/problems";
import { RankingCard } from "./_components/ranking-card";

export const generateMetadata = pageTitle("Overview");

export default async function InstallationPage(): Promise<ReactNode> {
  const operator = await requireOperator();
  const [{ traffic, revenue, ...counts }, { problems }] = await Promise.all([
    readBusiness(operator),
    inspectHealth(operator),
  ]);
  return (
    <>
      <PageHeader
        title="Your installation"
        description={
          <>
            The last {SUMMARY_DAYS} days. Traffic figures were updated <RelativeTime value={traffic.as_of} />.
          </>
        }
        actions={<FindWorkspace />}
      />
      <Problems
        problems={problems}
        action={
          <ButtonLink href="/operator/health" size="sm">
            See health
          </ButtonLink>
        }
      />
      <StatGroup>
        <Stat
          label="Sign-ups"
          value={formatNumber(counts.sign_ups)}
          hint={`${formatCount(counts.accounts, "account")} in total`}
        />
        <Stat
          label="Active workspaces"
          value={formatNumber(traffic.active_workspaces)}
          hint={`Made a live request, out of ${formatNumber(counts.workspaces)} in total`}
        />
        <Stat
          label="Revenue"
          value={formatMoney(revenue.net_cents)}
          hint={`After refunds and tax. Subscriptions: ${formatMoney(revenue.monthly_recurring_cents)} a month`}
        />
        <Stat
          label="Credits spent"
          value={formatNumber(totalOf(traffic.days, "credits"))}
          hint={formatCount(totalOf(traffic.days, "requests"), "request")}
        />
      </StatGroup>
      <DailyUsage days={traffic.days} />
      <div className="grid gap-5 md:grid-cols-2">
        <RankingCard
          title="Busiest workspaces"
          subject="Workspace"
          rows={traffic.workspaces.busiest}
          pathOf={workspacePath}
        />
        <RankingCard
          title="Fastest-growing workspaces"
          subject="Workspace"
          rows={traffic.workspaces.growing}
          pathOf={workspacePath}
        />
        <RankingCard
          title="Busiest domains"
          subject="Domain"
          rows={traffic.domains.busiest}
          pathOf={searchPath}
        />
        <RankingCard
          title="Fastest-growing domains"
          subject="Domain"
          rows={traffic.domains.growing}
          pathOf={searchPath}
        />
      </div>
    </>
  );
}
