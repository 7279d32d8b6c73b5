"use client";

import { useState, type ReactNode } from "react";
import { ROLE_CHOICES } from "@/components/account/roles";
import { RadioCards } from "@/components/forms/choices";
import { FieldGroup } from "@/components/forms/field";
import { ConfirmDialog, FormDialog } from "@/components/forms/form-dialog";
import { DISABLE_FAMILY, FamilyChoice } from "@/components/keys/family-choice";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import type { MemberView } from "@/lib/features/workspaces/member-view";
import {
  changeRoleAction,
  getKeysOfMemberAction,
  removeMemberAction,
  transferOwnershipAction,
} from "../actions";

type Step = "role" | "transfer" | "remove";

const INVITATIONS_NOTE =
  "When someone stops being an owner, the invitations that they and their keys sent are revoked.";

interface MemberMenuProps {
  workspaceId: string;
  member: MemberView;
  isSelf: boolean;
  /** How many of the keys they made are not revoked. */
  keyCount: number;
}

export function MemberMenu({ workspaceId, member, isSelf, keyCount }: MemberMenuProps): ReactNode {
  const [step, setStep] = useState<Step | null>(null);
  const close = (): void => setStep(null);
  const address = <strong className="text-ink font-medium wrap-anywhere">{member.email}</strong>;
  return (
    <>
      <Menu trigger={`Actions for ${member.email}`}>
        <MenuItem onSelect={() => setStep("role")}>Change role</MenuItem>
        {!isSelf && (
          <>
            <MenuItem onSelect={() => setStep("transfer")}>Transfer ownership</MenuItem>
            <MenuSeparator />
            <MenuItem danger onSelect={() => setStep("remove")}>
              Remove
            </MenuItem>
          </>
        )}
      </Menu>
      <FormDialog
        open={step === "role"}
        onOpenChange={close}
        title="Change role"
        description={<>The new role applies to {address} immediately.</>}
        submitLabel="Save role"
        success="Role changed"
        action={changeRoleAction.bind(null, workspaceId, member.id)}
      >
        <FieldGroup name="role" label="Role" hint={member.role === "owner" && INVITATIONS_NOTE}>
          <RadioCards name="role" options={ROLE_CHOICES} defaultValue={member.role} />
        </FieldGroup>
      </FormDialog>
      <ConfirmDialog
        open={step === "transfer"}
        onOpenChange={close}
        title="Transfer ownership?"
        description={
          <>
            {address} will be an owner and you a developer. Only an owner can undo this. {INVITATIONS_NOTE}
          </>
        }
        submitLabel="Transfer ownership"
        success="Ownership transferred"
        action={() => transferOwnershipAction(workspaceId, member.id)}
      />
      <ConfirmDialog
        open={step === "remove"}
        onOpenChange={close}
        title="Remove this member?"
        description={
          <>
            {address} loses access at once. {member.role === "owner" && INVITATIONS_NOTE}
          </>
        }
        submitLabel="Remove member"
        success="Member removed"
        action={(form) => removeMemberAction(workspaceId, member.id, form.has(DISABLE_FAMILY))}
      >
        {keyCount > 0 && (
          <FamilyChoice load={getKeysOfMemberAction} workspaceId={workspaceId} id={member.id} whose="they" />
        )}
      </ConfirmDialog>
    </>
  );
}
