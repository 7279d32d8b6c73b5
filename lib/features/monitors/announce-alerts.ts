import type { Tx } from "@/lib/base/db/client";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { Notice } from "@/lib/features/notifications/notice";
import { notify } from "@/lib/features/notifications/notify";
import { ALERT_KINDS, describeEnding } from "./alert-kinds";
import type { AlertView } from "./alert-view";

const KEYS_PER_NOTICE = 25;

type Alike = [AlertView, ...AlertView[]];
type Words = Pick<Notice, "type" | "severity" | "title" | "body">;

function firing([{ kind, key_name, detail }, ...others]: Alike): Words {
  const { severity, one, many, advice } = ALERT_KINDS[kind];
  return others.length === 0
    ? {
        type: "monitor.firing",
        severity,
        title: `The key “${key_name}” ${one}`,
        body: `${detail}\n\n${advice}`,
      }
    : { type: "monitor.firing", severity, title: `${others.length + 1} keys ${many}`, body: advice };
}

function resolved([{ kind, key_name, ending }, ...others]: Alike): Words {
  const subject = others.length === 0 ? `“${key_name}”` : `${others.length + 1} keys`;
  return {
    type: "monitor.resolved",
    severity: "info",
    title: `Alert ended for ${subject}: ${ALERT_KINDS[kind].label.toLowerCase()}`,
    body: describeEnding(kind, ending ?? "recovered"),
  };
}

function toNotice(workspaceId: string, alerts: Alike): Notice {
  const [first] = alerts;
  const alone = alerts.length === 1;
  const describe = ({ detail, ending }: AlertView): string => (ending ? `While firing: ${detail}` : detail);
  return {
    ...(first.ending ? resolved(alerts) : firing(alerts)),
    workspaceId,
    mode: "live",
    facts:
      alone && !first.ending
        ? [{ label: "Key", value: first.key_id }]
        : alerts.map((alert) => ({ label: `${alert.key_name} (${alert.key_id})`, value: describe(alert) })),
    path: alone ? `/keys/${first.key_id}` : "/settings/monitors",
    action: alone ? "Open the key" : "Open monitors",
    data: { kind: first.kind, alerts },
  };
}

/** Alerts that start or end together in the same way share a notice: one outage must not send a mail per key. */
export async function announceAlerts(tx: Tx, workspaceId: string, alerts: AlertView[]): Promise<void> {
  const filling = new Map<string, Alike>();
  const groups: Alike[] = [];
  for (const alert of alerts) {
    const likeness = `${alert.kind} ${alert.ending}`;
    const group = filling.get(likeness);
    if (group && group.length < KEYS_PER_NOTICE) {
      group.push(alert);
    } else {
      const begun: Alike = [alert];
      filling.set(likeness, begun);
      groups.push(begun);
    }
  }
  for (const group of groups) await notify(tx, toNotice(workspaceId, group));
}

export function disabledNotice(workspaceId: string, key: KeyView, detail: string): Notice {
  return {
    workspaceId,
    mode: "live",
    type: "key.disabled",
    severity: "critical",
    title: `The key “${key.name}” was disabled after a spend spike`,
    body: `${detail}\n\nIts requests are refused until you enable it. Once you do, it is not disabled automatically for at least a day. If the traffic was not yours, revoke the key instead.`,
    facts: [{ label: "Key", value: key.id }],
    path: `/keys/${key.id}`,
    action: "Open the key",
    data: { key, reason: "spend_spike" },
  };
}
