import { Activity } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Pagination } from "@/components/filters/pagination";
import { AlertRow } from "@/components/health/alert-row";
import { AttentionList } from "@/components/health/attention-row";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { can } from "@/lib/base/access/permissions";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { listAlerts } from "@/lib/features/monitors/alerts";
import { DEFAULT_SETTINGS, getMonitorSettings } from "@/lib/features/monitors/settings";
import { MonitorRows } from "./_components/monitor-rows";

export const metadata: Metadata = { title: "Monitors" };

export default async function MonitorsPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, workspace, mode } = await requireMember();
  const { cursor } = await readQuery(searchParams);
  const [settings, alerts] = await Promise.all([
    getMonitorSettings(actor),
    loadForPage(() => listAlerts(actor, { cursor, limit: 25 })),
  ]);
  const mayManage = can(actor, "monitors.manage");
  return (
    <>
      {mode === "test" && <Callout>Test keys are not monitored, so this page shows live keys.</Callout>}
      <Card
        title="Monitors"
        description="Live keys are checked every minute. Owners and channels are notified once when an alert starts, and once when it ends."
        actions={<ButtonLink href="/settings/notifications">Channels</ButtonLink>}
        footer={!mayManage && "Only an owner can change these."}
        flush
      >
        <MonitorRows
          workspaceId={workspace.id}
          settings={settings}
          defaults={DEFAULT_SETTINGS}
          mayManage={mayManage}
        />
      </Card>
      <Card title="Alerts" flush>
        {!alerts.ok ? (
          <EmptyState title="The alerts cannot be listed">{alerts.message}</EmptyState>
        ) : alerts.value.data.length === 0 ? (
          <EmptyState icon={Activity} title="No alerts" docs="monitoring">
            Alerts appear on Overview while they are active, and stay here for 90 days after they end.
          </EmptyState>
        ) : (
          <AttentionList label="Alerts">
            {alerts.value.data.map((alert) => (
              <AlertRow key={alert.id} actor={actor} alert={alert} />
            ))}
          </AttentionList>
        )}
      </Card>
      <Pagination nextCursor={alerts.ok ? alerts.value.next_cursor : null} />
    </>
  );
}
