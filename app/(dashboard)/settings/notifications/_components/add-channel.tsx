"use client";

import { Plus } from "lucide-react";
import { useState, type ReactNode } from "react";
import { FormDialog } from "@/components/forms/form-dialog";
import { Button } from "@/components/ui/button";
import type { ChannelView } from "@/lib/features/notifications/channels/channel-view";
import { createChannelAction } from "../actions";
import { ChannelFields } from "./channel-fields";
import { SecretDialog } from "./secret-dialog";

export function AddChannel({
  workspaceId,
  kind,
}: {
  workspaceId: string;
  kind: ChannelView["kind"];
}): ReactNode {
  const [secret, setSecret] = useState<string | null>(null);
  const label = kind === "slack" ? "Add Slack channel" : "Add webhook";
  return (
    <>
      <FormDialog
        wide
        trigger={
          <Button>
            <Plus />
            {label}
          </Button>
        }
        title={label}
        submitLabel="Add"
        success={kind === "slack" ? "Channel added. Send a test to check it." : undefined}
        action={(form) => createChannelAction(workspaceId, kind, form)}
        onSuccess={(channel) => setSecret(channel.secret)}
      >
        <ChannelFields kind={kind} />
      </FormDialog>
      <SecretDialog secret={secret} onClose={() => setSecret(null)} />
    </>
  );
}
