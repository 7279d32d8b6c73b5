import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { MonitorAlert } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";
import { afterCursor, NEWEST_FIRST, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { loadKey } from "@/lib/features/keys/load-key";
import { ALERT_KINDS } from "./alert-kinds";
import { toAlertView, type AlertView } from "./alert-view";
import { withoutOutdated } from "./outdated-alerts";
import { lockMonitors } from "./settings";

async function viewerOf(
  tx: Tx,
  { workspaceId }: Actor,
  alerts: MonitorAlert[],
): Promise<(alert: MonitorAlert) => AlertView> {
  const where = { workspaceId, id: { in: alerts.map(({ keyId }) => keyId) } };
  const keys = alerts.length > 0 ? await tx.apiKey.findMany({ where, select: { id: true, name: true } }) : [];
  const names = new Map(keys.map(({ id, name }) => [id, name]));
  return (alert) => toAlertView(alert, names.get(alert.keyId) ?? alert.keyId);
}

/** Newest first, ended ones included. */
export async function listAlerts(actor: Actor, input: unknown = {}): Promise<Page<AlertView>> {
  authorize(actor, "monitors.read");
  const { limit, cursor } = parseInput(z.strictObject(pagingFields), input);
  const alerts = await db().monitorAlert.findMany({
    where: { workspaceId: actor.workspaceId, ...afterCursor(cursor) },
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  return toPage(alerts, limit, await viewerOf(db(), actor, alerts));
}

/**
 * The active alerts that are not marked as expected, most urgent first. With `keyId`, only those of that key and the
 * keys it shares a rotation with.
 */
export async function listFiringAlerts(actor: Actor, keyId?: string): Promise<AlertView[]> {
  authorize(actor, "monitors.read");
  const budgetId = keyId === undefined ? undefined : (await loadKey(db(), actor, keyId)).budgetId;
  const open = await db().monitorAlert.findMany({
    where: { workspaceId: actor.workspaceId, budgetId, endedAt: null },
    orderBy: NEWEST_FIRST,
  });
  const reached = new Set(
    open.filter(({ kind }) => kind === "ceiling_reached").map((alert) => alert.budgetId),
  );
  const urgency = Object.keys(ALERT_KINDS);
  const shown = (await withoutOutdated(open))
    .filter((alert) => !alert.dismissedAt && !(alert.kind === "ceiling_near" && reached.has(alert.budgetId)))
    .sort((one, other) => urgency.indexOf(one.kind) - urgency.indexOf(other.kind));
  return shown.map(await viewerOf(db(), actor, shown));
}

/** Marks an alert as expected. It leaves Overview, and a spike's level or a new network becomes part of the usual. */
export async function dismissAlert(actor: Actor, alertId: string): Promise<AlertView> {
  authorize(actor, "monitors.manage");
  const id = objectId.safeParse(alertId).data ?? "";
  return transaction(async (tx) => {
    await lockMonitors(tx, actor.workspaceId);
    const alert = await tx.monitorAlert.findFirst({ where: { id, workspaceId: actor.workspaceId } });
    if (!alert) throw notFound("alert");
    const view = await viewerOf(tx, actor, [alert]);
    if (alert.dismissedAt || alert.endedAt) return view(alert);
    const dismissed = view(
      await tx.monitorAlert.update({ where: { id }, data: { dismissedAt: new Date() } }),
    );
    await recordAudit(tx, actor, {
      action: "alert.dismissed",
      targetId: alert.keyId,
      targetName: dismissed.key_name,
      mode: "live",
      after: { kind: alert.kind, detail: alert.detail },
    });
    return dismissed;
  });
}
