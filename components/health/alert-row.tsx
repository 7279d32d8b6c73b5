import type { ReactNode } from "react";
import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import { dismissAlertAction } from "@/lib/edges/dashboard/health-actions";
import { ALERT_KINDS, describeEnding } from "@/lib/features/monitors/alert-kinds";
import type { AlertView } from "@/lib/features/monitors/alert-view";
import { ActionButton } from "../forms/action-button";
import { RelativeTime } from "../time/time";
import { Badge } from "../ui/badge";
import { ButtonLink } from "../ui/button";
import { AttentionRow } from "./attention-row";

function nextStep(actor: Actor, { kind, key_id: id }: AlertView): { label: string; href: string } {
  if (kind.startsWith("ceiling") && can(actor, "keys.update_any")) {
    return { label: "Raise ceiling", href: `/keys/${id}?do=edit` };
  }
  if (kind === "error_rate") return { label: "See failures", href: `/requests?key_id=${id}&outcome=error` };
  if (kind === "spend_spike") return { label: "See the spend", href: `/usage?key_id=${id}&range=24h` };
  return { label: "See requests", href: `/requests?key_id=${id}` };
}

function Steps({ actor, alert }: { actor: Actor; alert: AlertView }): ReactNode {
  const { label, href } = nextStep(actor, alert);
  return (
    <>
      <ButtonLink size="sm" href={href} prefetch={false}>
        {label}
      </ButtonLink>
      {can(actor, "monitors.manage") && (
        <ActionButton
          size="sm"
          variant="ghost"
          action={dismissAlertAction.bind(null, actor.workspaceId, alert.id)}
          success="Marked as expected"
        >
          Mark as expected
        </ActionButton>
      )}
    </>
  );
}

export function AlertRow({
  actor,
  alert,
  onKeyPage,
}: {
  actor: Actor;
  alert: AlertView;
  onKeyPage?: boolean;
}): ReactNode {
  const { kind, key_id: id, key_name: name, ended_at: endedAt, ending } = alert;
  const { label, severity } = ALERT_KINDS[kind];
  const firing = !endedAt && !alert.dismissed_at;
  const tone = firing ? (severity === "critical" ? "danger" : "warning") : "neutral";
  return (
    <AttentionRow
      {...(onKeyPage ? { title: label } : { title: name, href: `/keys/${id}`, keyId: id })}
      badge={
        <>
          <Badge dot={firing} tone={tone}>
            {onKeyPage ? "Firing" : label}
          </Badge>
          {alert.disabled_key_ids.length > 0 && <Badge>Disabled automatically</Badge>}
          {!endedAt && alert.dismissed_at && <Badge>Expected</Badge>}
        </>
      }
      action={firing && <Steps actor={actor} alert={alert} />}
    >
      {alert.detail} Started <RelativeTime value={alert.started_at} />
      {endedAt && ending ? (
        <>
          , ended <RelativeTime value={endedAt} />. {describeEnding(kind, ending)}
        </>
      ) : (
        "."
      )}
    </AttentionRow>
  );
}
