import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { can } from "@/lib/base/access/permissions";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { listChannels } from "@/lib/features/notifications/channels/list-channels";
import { AddChannel } from "./_components/add-channel";
import { ChannelRow, MailRow } from "./_components/channel-rows";
import { DeliveryLog } from "./_components/delivery-log";

export const metadata: Metadata = { title: "Notifications" };

const NO_CHANNELS = "Add a Slack channel to alert your team, or a webhook to let your own systems react.";
const OWNERS_ONLY = "Only owners can change channels and see the delivery log.";

export default async function NotificationsPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  const { mail, channels } = await listChannels(actor);
  const canManage = can(actor, "notifications.manage");
  const shared = { workspaceId: workspace.id, canManage };
  return (
    <>
      <Card
        flush
        title="Channels"
        description="Where alerts about keys, credits and payments go, besides the inbox."
        actions={
          canManage && (
            <>
              <AddChannel workspaceId={workspace.id} kind="slack" />
              <AddChannel workspaceId={workspace.id} kind="webhook" />
            </>
          )
        }
        footer={canManage ? channels.length === 0 && NO_CHANNELS : OWNERS_ONLY}
      >
        <MailRow addresses={mail} {...shared} />
        {channels.map((channel) => (
          <ChannelRow key={channel.id} channel={channel} {...shared} />
        ))}
      </Card>
      {canManage && <DeliveryLog actor={actor} channels={channels} query={await readQuery(searchParams)} />}
    </>
  );
}
