"use client";

import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { ConfirmDialog, FormDialog } from "@/components/forms/form-dialog";
import { useAction } from "@/components/forms/use-action";
import { Button } from "@/components/ui/button";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import {
  checkDestinationAction,
  removeDestinationAction,
  resumeDestinationAction,
  updateDestinationAction,
} from "@/lib/edges/dashboard/rotation-actions";
import { nameOf } from "@/lib/features/destinations/kinds";
import type { DestinationView } from "@/lib/features/destinations/list-destinations";
import { DestinationFields, readDestinationForm } from "./destination-fields";

interface DestinationMenuProps {
  workspaceId: string;
  destination: DestinationView;
}

export function DestinationMenu({ workspaceId, destination }: DestinationMenuProps): ReactNode {
  const { id, kind, paused_because: pausedBecause } = destination;
  const name = nameOf(destination);
  const [step, setStep] = useState<"edit" | "remove" | null>(null);
  const { run } = useAction();
  const router = useRouter();
  const close = (): void => setStep(null);
  // A check that fails is recorded too, so the page is redrawn either way.
  const check = (): void =>
    run(() => checkDestinationAction(workspaceId, id).finally(() => router.refresh()), {
      success: "The check passed",
    });
  return (
    <>
      {pausedBecause && (
        <FormDialog
          trigger={<Button size="sm">Resume</Button>}
          title="Resume this destination?"
          description={`${pausedBecause} Resume it only once you trust everyone and everything that can read it.`}
          submitLabel="Resume destination"
          success="Destination resumed"
          action={() => resumeDestinationAction(workspaceId, id)}
        >
          <p className="text-dense wrap-anywhere">{name}</p>
        </FormDialog>
      )}
      <Menu trigger={`Actions for ${name}`}>
        <MenuItem onSelect={check}>Check now</MenuItem>
        <MenuItem onSelect={() => setStep("edit")}>Edit</MenuItem>
        <MenuSeparator />
        <MenuItem danger onSelect={() => setStep("remove")}>
          Remove
        </MenuItem>
      </Menu>
      <FormDialog
        wide
        open={step === "edit"}
        onOpenChange={close}
        title="Edit destination"
        description="If you change where the secret goes, enter the credentials again. Every owner is told of the change."
        submitLabel="Save"
        success="Destination saved"
        action={(form) => updateDestinationAction(workspaceId, id, readDestinationForm(kind, form))}
      >
        <DestinationFields kind={kind} stored={destination} />
      </FormDialog>
      <ConfirmDialog
        open={step === "remove"}
        onOpenChange={close}
        title="Remove this destination?"
        description="We erase its credentials and write nothing more there. The secret that it holds stays. Removing a key's last destination also turns off its scheduled rotation."
        submitLabel="Remove destination"
        success="Destination removed"
        action={() => removeDestinationAction(workspaceId, id)}
      >
        <p className="text-dense wrap-anywhere">{name}</p>
      </ConfirmDialog>
    </>
  );
}
