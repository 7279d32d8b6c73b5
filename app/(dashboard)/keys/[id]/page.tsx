import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { capitalize } from "@/components/format";
import { KeyHealth } from "@/components/health/key-health";
import { KeyStatusBadge } from "@/components/keys/key-status-badge";
import { Badge } from "@/components/ui/badge";
import { PageHeader } from "@/components/ui/page-header";
import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import { listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { grantableScopes } from "@/lib/features/keys/grantable-scopes";
import { getKeyRules } from "@/lib/features/keys/key-rules";
import type { KeyView } from "@/lib/features/keys/key-view";
import { getKey } from "@/lib/features/keys/read-keys";
import { readDisabledState } from "@/lib/features/keys/request-revocation";
import { readKeyTraffic } from "@/lib/features/usage/key-traffic";
import { listRecentRequests } from "@/lib/features/usage/recent-requests";
import { hasEnded, stepsFor } from "../_components/key-steps";
import { readProjects, toProjectOptions } from "../_components/project-options";
import { DestinationsCard } from "./_components/destinations/destinations-card";
import { KeyBudgets } from "./_components/key-budgets";
import { KeyControls } from "./_components/key-controls";
import { KeyDescendants } from "./_components/key-descendants";
import { KeyDetails } from "./_components/key-details";
import { KeyHistory } from "./_components/key-history";
import { KeyNotice } from "./_components/key-notice";
import { KeyFigures, KeyUsageChart, readRange } from "./_components/key-usage";
import { RecentRequests } from "./_components/recent-requests";
import { RotationGuides } from "./_components/rotation-guide";

const HISTORY_LENGTH = 6;

export const metadata: Metadata = { title: "Key" };

interface KeyPageProps {
  params: Promise<{ id: string }>;
  searchParams: Promise<{ range?: string }>;
}

/** The first of the key's replacements, and theirs, that has not ended. */
async function readSuccessor(actor: Actor, { replaced_by: nextId }: KeyView): Promise<KeyView | null> {
  if (!nextId) return null;
  const next = await getKey(actor, nextId);
  return hasEnded(next) ? readSuccessor(actor, next) : next;
}

export default async function KeyPage({ params, searchParams }: KeyPageProps): Promise<ReactNode> {
  const member = await requireMember();
  const { actor, workspace, timeZone } = member;
  const { id } = await params;
  const range = readRange((await searchParams).range);
  const found = await loadForPage(() => getKey(actor, id));
  if (!found.ok) notFound();
  const key = found.value;

  const [successor, projects, traffic, requests, history, disabledState, rules] = await Promise.all([
    readSuccessor(actor, key),
    readProjects(actor),
    readKeyTraffic(actor, { keyIds: [key.id], mode: key.mode, stepMinutes: 60, steps: range.hours }),
    listRecentRequests(actor, key.id),
    listAuditEntries(actor, { target_id: key.id, limit: HISTORY_LENGTH }),
    key.disabled ? readDisabledState(actor, key.id) : null,
    key.mode === "live" ? getKeyRules(actor) : null,
  ]);
  const project = projects.find((one) => one.id === key.project_id);
  const steps = stepsFor(actor, key, successor !== null);
  const onlyOwnersEnable = disabledState?.imposed === true && !can(actor, "keys.update_any");
  const points = traffic[key.id] ?? [];

  return (
    <>
      <PageHeader
        back={{ href: "/keys", label: "Keys" }}
        title={key.name}
        badge={
          <>
            <KeyStatusBadge status={key.status} />
            {(key.mode === "test" || member.mode === "test") && (
              <Badge tone={key.mode === "test" ? "warning" : "danger"}>{capitalize(key.mode)} key</Badge>
            )}
          </>
        }
        description={<span className="text-dense font-mono">{key.hint}</span>}
        actions={
          <KeyControls
            workspaceId={workspace.id}
            apiKey={key}
            steps={steps}
            isBeingRotated={successor !== null && successor.status !== "unclaimed" && !hasEnded(key)}
            mayEnable={!onlyOwnersEnable}
            choices={{ projects: toProjectOptions(projects), rules, grantableScopes: grantableScopes(actor) }}
          />
        }
      />
      <KeyNotice
        apiKey={key}
        successor={successor}
        disabledState={disabledState}
        project={project}
        mayRotate={steps.rotate}
      />
      <KeyHealth actor={actor} keyId={key.id} />
      <RotationGuides member={member} apiKey={key} />
      <KeyFigures apiKey={key} points={points} range={range} />
      <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_22rem]">
        <div className="min-w-0 space-y-5">
          <KeyUsageChart apiKey={key} points={points} range={range} timeZone={timeZone} />
          <DestinationsCard actor={actor} apiKey={key} />
          <KeyDescendants actor={actor} apiKey={key} />
          <RecentRequests requests={requests} />
        </div>
        <div className="min-w-0 space-y-5">
          <KeyBudgets apiKey={key} project={project} />
          <KeyDetails apiKey={key} projectName={project?.name} />
          <KeyHistory keyId={key.id} entries={history.data} />
        </div>
      </div>
      <AutoRefresh seconds={key.last_used_at || hasEnded(key) ? 10 : 4} />
    </>
  );
}
