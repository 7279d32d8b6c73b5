import { systemActor } from "@/lib/base/access/actor";
import { changedFields } from "@/lib/features/audit/record-audit";
import type { AlertKind, MonitorAlert } from "@/lib/base/db/generated/client";
import { updateKey } from "@/lib/features/keys/update-key";
import { notify } from "@/lib/features/notifications/notify";
import { newId } from "@/lib/base/secrets/random";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { disabledNotice } from "./announce-alerts";
import type { Breach, Survey, MonitorVerdict } from "./checks/check";
import { activeKeys, openAlert, type Family } from "./family";

const CALM_FOR_MS = 30 * MINUTE_MS;

async function start(
  survey: Survey,
  family: Family,
  kind: AlertKind,
  breach: Breach,
): Promise<MonitorAlert | null> {
  const { tx, workspaceId, now } = survey;
  const keys = activeKeys(family);
  const key = keys.find(({ id }) => id === (breach.disable?.[0] ?? family.watch?.keyId)) ?? keys[0];
  // A worker whose clock is behind must not start again what another has just ended.
  const justEnded = family.alerts.some(
    (alert) => alert.kind === kind && alert.endedAt && alert.endedAt >= now,
  );
  if (!key || justEnded) return null;

  const { detail, observed, reference, disable: disabledKeyIds = [] } = breach;
  for (const id of disabledKeyIds) {
    const disabled = await updateKey(systemActor(workspaceId, "spend monitor"), id, { disabled: true });
    await notify(tx, disabledNotice(workspaceId, disabled, detail));
  }
  const subject = { workspaceId, budgetId: family.budgetId, keyId: key.id, kind };
  return tx.monitorAlert.create({
    data: { id: newId("alr"), ...subject, detail, observed, reference, disabledKeyIds, createdAt: now },
  });
}

function advance(alert: MonitorAlert, verdict: MonitorVerdict, now: Date): Partial<MonitorAlert> {
  switch (verdict.state) {
    case "breach": {
      const { detail, observed, reference } = verdict;
      const worse = observed >= alert.observed || reference !== alert.reference;
      return { calmSince: null, ...(worse && { detail, observed, reference }) };
    }
    case "hold":
      return { calmSince: null };
    case "calm": {
      const calmSince = alert.calmSince ?? now;
      const lasted = now.getTime() - calmSince.getTime() >= CALM_FOR_MS;
      return lasted ? { endedAt: now, ending: "recovered" } : { calmSince };
    }
    case "over":
      return { endedAt: now, ending: verdict.ending };
  }
}

/** Returns the alert if the verdict started or ended one. */
export async function applyVerdict(
  survey: Survey,
  family: Family,
  kind: AlertKind,
  verdict: MonitorVerdict,
): Promise<MonitorAlert | null> {
  const alert = openAlert(family, kind);
  if (!alert) return verdict.state === "breach" ? start(survey, family, kind, verdict) : null;

  // After a rotation the alert moves to the new key, so that its link leads to a key whose ceiling can still be raised.
  const gone = family.keys.some(
    ({ id, status }) => id === alert.keyId && ["revoked", "expired"].includes(status),
  );
  const keyId = (gone && activeKeys(family)[0]?.id) || alert.keyId;
  const changes = changedFields(alert, { ...alert, keyId, ...advance(alert, verdict, survey.now) })?.after;
  if (!changes) return null;
  await survey.tx.monitorAlert.updateMany({ where: { id: alert.id }, data: changes });
  Object.assign(alert, changes);
  return alert.endedAt ? alert : null;
}
