import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { RelativeTime } from "@/components/time/time";
import { Callout } from "@/components/ui/callout";
import { PageHeader } from "@/components/ui/page-header";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { listLeakSources } from "@/lib/features/leaks/scanning/source-status";
import { readMonitorStall } from "@/lib/features/monitors/read-stall";
import { readFirstSteps } from "@/lib/features/overview/read-first-steps";
import { CalmCard, HealthCard, UrgentCard } from "./_overview/attention-cards";
import { Checklist } from "./_overview/checklist";
import { FirstRequestNotice } from "./_overview/first-request-notice";
import { readHealthGroups, readUrgentGroups, type Group } from "./_overview/groups";
import { LeakCoverage } from "./_overview/leak-coverage";
import { PeriodFigures } from "./_overview/period-figures";
import { readFigures } from "./_overview/read-figures";
import { currentSuspension } from "./_shell/current-suspension";
import { NameWorkspace } from "./account/_components/name-workspace";

export const metadata: Metadata = { title: "Overview" };

const CALM = {
  live: "There are no active alerts, no key is about to expire, and the balance is not low.",
  test: "No test key is about to expire.",
};

function filled(groups: Group[]): Group[] {
  return groups.filter(({ count }) => count > 0);
}

export default async function OverviewPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const member = await requireMember();
  const { actor, workspace, mode } = member;
  const { period } = await readQuery(searchParams);
  const steps = readFirstSteps(actor, mode);
  const [firstSteps, figures, urgent, health, sources, stalledSince, suspension] = await Promise.all([
    steps,
    steps.then((unfinished) => (unfinished ? null : readFigures(member, period))),
    readUrgentGroups(member).then(filled),
    readHealthGroups(member).then(filled),
    mode === "live" ? listLeakSources(actor) : null,
    mode === "live" ? readMonitorStall(actor) : null,
    currentSuspension(),
  ]);
  const footer = sources ? (
    <LeakCoverage sources={sources} />
  ) : (
    "Leaks, monitors and credits apply only to live keys. Switch to Live to see them."
  );

  return (
    <>
      <PageHeader title="Overview" />
      <FirstRequestNotice key={`${workspace.id} ${mode}`} waiting={firstSteps !== null} />
      {stalledSince && (
        <Callout tone="warning" title="The monitors are not running">
          They last ran <RelativeTime value={stalledSince} />, so newer problems are not shown here. If this
          continues, tell whoever runs this service.
        </Callout>
      )}
      {urgent.length > 0 && <UrgentCard groups={urgent} footer={footer} />}
      {urgent.length === 0 && !firstSteps && !stalledSince && !suspension && (
        <CalmCard
          title={health.length > 0 ? "Nothing is urgent" : "Nothing needs your attention"}
          footer={footer}
        >
          {CALM[mode]}
        </CalmCard>
      )}
      <NameWorkspace />
      {firstSteps && <Checklist member={member} steps={firstSteps} />}
      {figures && <PeriodFigures figures={figures} />}
      {health.length > 0 && <HealthCard groups={health} />}
      <AutoRefresh seconds={firstSteps ? 3 : 30} />
    </>
  );
}
