import type { AlertEnding, AlertKind, MonitorAlert } from "@/lib/base/db/generated/client";

export interface AlertView {
  id: string;
  kind: AlertKind;
  key_id: string;
  key_name: string;
  detail: string;
  /** The keys that this alert disabled when it started. */
  disabled_key_ids: string[];
  started_at: string;
  dismissed_at: string | null;
  ended_at: string | null;
  ending: AlertEnding | null;
}

export function toAlertView(alert: MonitorAlert, keyName: string): AlertView {
  return {
    id: alert.id,
    kind: alert.kind,
    key_id: alert.keyId,
    key_name: keyName,
    detail: alert.detail,
    disabled_key_ids: alert.disabledKeyIds,
    started_at: alert.createdAt.toISOString(),
    dismissed_at: alert.dismissedAt?.toISOString() ?? null,
    ended_at: alert.endedAt?.toISOString() ?? null,
    ending: alert.ending,
  };
}
