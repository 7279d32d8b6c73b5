import { db } from "@/lib/base/db/client";
import { applyRemedy } from "@/lib/features/key-health/apply-remedy";
import { getKeyHealth, listKeyHealth } from "@/lib/features/key-health/read-key-health";
import { dismissAlert, listAlerts, listFiringAlerts } from "@/lib/features/monitors/alerts";
import { readMonitorStall } from "@/lib/features/monitors/read-stall";
import { getMonitorSettings, updateMonitorSettings } from "@/lib/features/monitors/settings";
import { listExpiringKeys } from "@/lib/features/overview/list-expiring-keys";
import { readFirstSteps } from "@/lib/features/overview/read-first-steps";
import { newId } from "@/lib/base/secrets/random";
import { makeKey } from "@/test/support/fixtures";
import { daysAgo, giveHistory } from "@/test/support/made-up-traffic";
import type { Operation } from "../operation";

async function neglectedKey(workspace, { mode }) {
  const key = await makeKey(workspace, {
    mode,
    scopes: ["scrape", "serp"],
    expires_at: daysAgo(-3).toISOString(),
  });
  return (await giveHistory(key, { age: 40, scopes: { scrape: 0 } })).id;
}

async function alert(workspace) {
  const { id: keyId } = await makeKey(workspace);
  const { budgetId, workspaceId } = await db().apiKey.findUniqueOrThrow({ where: { id: keyId } });
  const seen = {
    kind: "silence",
    detail: "Silent.",
    observed: 0,
    reference: 1,
    createdAt: new Date(),
  } as const;
  return (
    await db().monitorAlert.create({ data: { id: newId("alr"), workspaceId, budgetId, keyId, ...seen } })
  ).id;
}

const keyList = { needs: ["keys.read"], target: neglectedKey, lists: true } as const;
const alertList = { needs: ["monitors.read"], target: alert, lists: true } as const;

export const operations: Operation[] = [
  { name: "getMonitorSettings", needs: ["monitors.read"], run: getMonitorSettings },
  {
    name: "updateMonitorSettings",
    needs: ["monitors.manage"],
    run: (actor) => updateMonitorSettings(actor, { spike_factor: 9 }),
  },
  { name: "readMonitorStall", needs: ["monitors.read"], run: readMonitorStall },
  { name: "listAlerts", ...alertList, run: (actor) => listAlerts(actor) },
  { name: "listFiringAlerts", ...alertList, run: (actor) => listFiringAlerts(actor) },
  {
    name: "listFiringAlerts of a key",
    needs: ["monitors.read"],
    target: neglectedKey,
    run: listFiringAlerts,
  },
  { name: "dismissAlert", needs: ["monitors.manage"], target: alert, run: dismissAlert },
  { name: "listKeyHealth", ...keyList, run: (actor) => listKeyHealth(actor, "live") },
  { name: "listExpiringKeys", ...keyList, run: (actor) => listExpiringKeys(actor, "live") },
  { name: "getKeyHealth", needs: ["keys.read"], target: neglectedKey, run: getKeyHealth },
  {
    name: "applyRemedy",
    needs: ["keys.update_own", "keys.update_any"],
    target: neglectedKey,
    run: (actor, id) => applyRemedy(actor, id, { action: "drop_scopes", values: ["serp"] }),
  },
  { name: "readFirstSteps", needs: ["requests.read"], run: (actor) => readFirstSteps(actor, "live") },
];
