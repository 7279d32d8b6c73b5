import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { ActionButton } from "@/components/forms/action-button";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { SettingsRow } from "@/components/ui/card";
import type { ChannelView } from "@/lib/features/notifications/channels/channel-view";
import { MAIL_ROUTE } from "@/lib/features/notifications/outbox";
import { switchChannelAction } from "../actions";
import { ChannelMenu } from "./channel-menu";
import { KINDS } from "./kinds";
import { TestButton } from "./test-button";

const STATUSES = {
  active: { label: "Active", tone: "success" },
  failing: { label: "Failing", tone: "warning" },
  disabled: { label: "Disabled", tone: "neutral" },
} as const;

interface RowProps {
  workspaceId: string;
  canManage: boolean;
}

function Title({
  kind,
  name,
  children,
}: {
  kind: keyof typeof KINDS;
  name: string;
  children?: ReactNode;
}): ReactNode {
  const { icon: Icon, label } = KINDS[kind];
  return (
    <span className="flex items-center gap-2">
      <Icon role="img" aria-label={label} aria-hidden={false} className="text-muted size-4 shrink-0" />
      <span className="truncate">{name}</span>
      {children}
    </span>
  );
}

export function MailRow({
  addresses,
  workspaceId,
  canManage,
}: RowProps & { addresses: string[] }): ReactNode {
  return (
    <SettingsRow
      title={<Title kind="mail" name="Email" />}
      description={`Every owner gets every alert: ${addresses.join(", ")}.`}
    >
      {canManage && <TestButton workspaceId={workspaceId} to={MAIL_ROUTE} name="your email address" />}
    </SettingsRow>
  );
}

function ChannelFacts({ channel }: { channel: ChannelView }): ReactNode {
  return (
    <>
      <p>
        <span className="font-mono text-xs">{channel.url_hint}</span> ·{" "}
        {formatCount(channel.events.length, "event")}
        {channel.last_delivered_at && (
          <>
            {" · last delivered "}
            <RelativeTime value={channel.last_delivered_at} />
          </>
        )}
      </p>
      {channel.previous_secret_ends_at && (
        <p>
          The previous signing secret expires <RelativeTime value={channel.previous_secret_ends_at} />.
        </p>
      )}
      {channel.disabled_reason && <p className="text-danger">{channel.disabled_reason}</p>}
    </>
  );
}

export function ChannelRow({
  channel,
  workspaceId,
  canManage,
}: RowProps & { channel: ChannelView }): ReactNode {
  const { id, kind, name, status } = channel;
  const { label, tone } = STATUSES[status];
  return (
    <SettingsRow
      title={
        <Title kind={kind} name={name}>
          <Badge dot tone={channel.disabled_reason ? "danger" : tone}>
            {label}
          </Badge>
        </Title>
      }
      description={<ChannelFacts channel={channel} />}
    >
      {canManage && (
        <>
          {status === "disabled" && (
            <ActionButton
              variant="primary"
              aria-label={`Enable ${name}`}
              success="Channel enabled"
              action={switchChannelAction.bind(null, workspaceId, id, true)}
            >
              Enable
            </ActionButton>
          )}
          <TestButton workspaceId={workspaceId} to={id} name={name} />
          <ChannelMenu workspaceId={workspaceId} channel={channel} />
        </>
      )}
    </SettingsRow>
  );
}
