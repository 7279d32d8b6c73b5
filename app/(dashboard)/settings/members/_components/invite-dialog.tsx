"use client";

import { UserRoundPlus } from "lucide-react";
import type { ReactNode } from "react";
import { toast } from "sonner";
import { ROLE_CHOICES } from "@/components/account/roles";
import { formatCount } from "@/components/format";
import { RadioCards } from "@/components/forms/choices";
import { Field, FieldGroup } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Textarea } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import type { Invited } from "@/lib/features/workspaces/invite-members";
import { inviteAction } from "../actions";

function report({ invited, already_members }: Invited): void {
  if (invited.length > 0) toast.success(`${formatCount(invited.length, "invitation")} sent`);
  if (already_members.length > 0) toast.info(`Already in this workspace: ${already_members.join(", ")}`);
}

export function InviteDialog({ workspaceId, days }: { workspaceId: string; days: number }): ReactNode {
  return (
    <FormDialog
      trigger={
        <Button variant="primary">
          <UserRoundPlus />
          Invite members
        </Button>
      }
      title="Invite members"
      description={`Each person gets an invitation by email. It expires after ${days} days and works only for their address.`}
      submitLabel="Send invitations"
      action={(form) =>
        inviteAction(workspaceId, { emails: String(form.get("emails")), role: String(form.get("role")) })
      }
      onSuccess={report}
    >
      <Field
        name="emails"
        label="Email addresses"
        hint="You can paste a list from an email or a spreadsheet. Names are ignored."
      >
        <Textarea
          required
          rows={4}
          spellCheck={false}
          autoCapitalize="off"
          placeholder="one@example.com, two@example.com"
        />
      </Field>
      <FieldGroup name="role" label="Role">
        <RadioCards name="role" options={ROLE_CHOICES} defaultValue="developer" />
      </FieldGroup>
    </FormDialog>
  );
}
