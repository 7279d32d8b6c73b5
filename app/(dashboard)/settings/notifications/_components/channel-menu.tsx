"use client";

import { useState, type ReactNode } from "react";
import { Checkbox } from "@/components/forms/choices";
import { ConfirmDialog, FormDialog } from "@/components/forms/form-dialog";
import { useAction } from "@/components/forms/use-action";
import { Menu, MenuItem, MenuLink, MenuSeparator } from "@/components/ui/menu";
import type { ChannelView } from "@/lib/features/notifications/channels/channel-view";
import { editChannelAction, removeChannelAction, rotateSecretAction, switchChannelAction } from "../actions";
import { ChannelFields } from "./channel-fields";
import { SecretDialog } from "./secret-dialog";

export function ChannelMenu({
  workspaceId,
  channel,
}: {
  workspaceId: string;
  channel: ChannelView;
}): ReactNode {
  const { id, name, kind, status } = channel;
  const [step, setStep] = useState<"edit" | "rotate" | "remove" | null>(null);
  const [secret, setSecret] = useState<string | null>(null);
  const { run } = useAction();
  const close = (): void => setStep(null);
  const disable = (): void =>
    run(() => switchChannelAction(workspaceId, id, false), { success: "Channel disabled" });
  return (
    <>
      <Menu trigger={`Actions for ${name}`}>
        <MenuItem onSelect={() => setStep("edit")}>Edit</MenuItem>
        <MenuLink href={`/settings/notifications?to=${id}#deliveries`}>Show deliveries</MenuLink>
        {kind === "webhook" && <MenuItem onSelect={() => setStep("rotate")}>Rotate signing secret</MenuItem>}
        {status !== "disabled" && <MenuItem onSelect={disable}>Disable</MenuItem>}
        <MenuSeparator />
        <MenuItem danger onSelect={() => setStep("remove")}>
          Remove
        </MenuItem>
      </Menu>
      <FormDialog
        wide
        open={step === "edit"}
        onOpenChange={close}
        title={`Edit “${name}”`}
        submitLabel="Save"
        success="Channel saved"
        action={(form) => editChannelAction(workspaceId, id, form)}
      >
        <ChannelFields kind={kind} channel={channel} />
      </FormDialog>
      <FormDialog
        open={step === "rotate"}
        onOpenChange={close}
        title="Rotate signing secret"
        description={`“${name}” gets a new secret, shown once.`}
        submitLabel="Rotate secret"
        action={(form) => rotateSecretAction(workspaceId, id, form)}
        onSuccess={(rotated) => setSecret(rotated.secret)}
      >
        <Checkbox
          name="keep_previous"
          defaultChecked
          label="Sign with the present secret too, for 24 hours"
          description="Without this, your endpoint rejects every event until it has the new secret."
        />
      </FormDialog>
      <ConfirmDialog
        open={step === "remove"}
        onOpenChange={close}
        title={`Remove “${name}”?`}
        description="It gets no more alerts, and deliveries still waiting for it are cancelled. Its URL is erased."
        submitLabel="Remove channel"
        success="Channel removed"
        action={() => removeChannelAction(workspaceId, id)}
      />
      <SecretDialog secret={secret} onClose={() => setSecret(null)} />
    </>
  );
}
