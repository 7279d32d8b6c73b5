import { db, inOneTransaction } from "@/lib/base/db/client";
import { log } from "@/lib/base/log/logger";
import { DAY_MS } from "@/lib/base/time/durations";
import { toAlertView, type AlertView } from "./alert-view";
import { announceAlerts } from "./announce-alerts";
import { applyVerdict } from "./apply-verdict";
import { ceilingNear, ceilingReached } from "./checks/ceiling";
import { over, type Check, type Survey } from "./checks/check";
import { errorRate } from "./checks/error-rate";
import { newNetwork } from "./checks/new-network";
import { silence } from "./checks/silence";
import { spendSpike } from "./checks/spend-spike";
import { activeKeys, loadFamilies, type Family } from "./family";
import { lockMonitors, settingsOf } from "./settings";
import { beginRound } from "./watch-list";

const CHECKS = [spendSpike, ceilingReached, ceilingNear, errorRate, silence, newNetwork];
const ALERTS_KEPT_MS = 90 * DAY_MS;

export interface MonitorReport {
  workspaces: number;
  /** A key and its replacements count once. */
  keys: number;
  started: number;
  ended: number;
  /** Workspaces that could not be checked. The log says why. */
  failures: number;
}

function hasEnded({ keys }: Family): boolean {
  return keys.every(({ status }) => status === "revoked" || status === "expired");
}

async function runCheck(survey: Survey, check: Check, families: Family[]): Promise<AlertView[]> {
  const judge = check.isOn(survey.settings)
    ? await check.prepare(survey, families)
    : () => over("turned_off");
  const changed: AlertView[] = [];
  for (const family of families) {
    const verdict = hasEnded(family) ? over("key_stopped") : judge(family);
    const alert = await applyVerdict(survey, family, check.kind, verdict);
    if (alert)
      changed.push(toAlertView(alert, family.keys.find(({ id }) => id === alert.keyId)?.name ?? alert.keyId));
  }
  return changed;
}

function checkWorkspace(
  workspaceId: string,
  now: Date,
  upSince: Date,
): Promise<{ families: Family[]; changed: AlertView[] }> {
  return inOneTransaction(async (tx) => {
    await lockMonitors(tx, workspaceId);
    const survey = { tx, workspaceId, now, upSince, settings: await settingsOf(tx, workspaceId) };
    const families = await loadFamilies(tx, workspaceId, now);
    const changed: AlertView[] = [];
    for (const check of CHECKS) changed.push(...(await runCheck(survey, check, families)));
    if (
      changed.length > 0 &&
      (await tx.workspace.count({ where: { id: workspaceId, deletedAt: null } })) > 0
    ) {
      await announceAlerts(tx, workspaceId, changed);
    }
    return { families, changed };
  });
}

/** Keeps the silence monitor from counting the time for which a key was disabled, once it is enabled again. */
async function stopWatchingInactive(families: Family[]): Promise<void> {
  const idle = families.filter((family) => family.watch && activeKeys(family).length === 0);
  if (idle.length === 0) return;
  await db().monitorWatch.deleteMany({ where: { budgetId: { in: idle.map(({ budgetId }) => budgetId) } } });
}

/** Starts and ends the alerts that are due at `now`. Safe to run twice at once. */
export async function runMonitors(now = new Date(), signal?: AbortSignal): Promise<MonitorReport> {
  const { upSince, workspaceIds } = await beginRound(now);
  const report = { workspaces: 0, keys: 0, started: 0, ended: 0, failures: 0 };
  for (const workspaceId of workspaceIds) {
    if (signal?.aborted) break;
    try {
      const { families, changed } = await checkWorkspace(workspaceId, now, upSince);
      report.workspaces += 1;
      report.keys += families.length;
      for (const { ending } of changed) report[ending ? "ended" : "started"] += 1;
      await stopWatchingInactive(families);
    } catch (err) {
      log.error({ err, workspaceId }, "a workspace's monitors could not be checked");
      report.failures += 1;
    }
  }
  await db().monitorAlert.deleteMany({
    where: { endedAt: { lt: new Date(now.getTime() - ALERTS_KEPT_MS) } },
  });
  return report;
}
