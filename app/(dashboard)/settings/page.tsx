import type { Metadata } from "next";
import type { ReactNode } from "react";
import { formatCount, formatCredits } from "@/components/format";
import { Field } from "@/components/forms/field";
import { Form, SubmitButton } from "@/components/forms/form";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Button, ButtonAnchor, ButtonLink } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import { Code, MonoId } from "@/components/ui/code";
import { can } from "@/lib/base/access/permissions";
import { requireMember, type Member } from "@/lib/edges/dashboard/require-member";
import { previewDeletion } from "@/lib/features/workspaces/delete-workspace";
import { countOwners } from "@/lib/features/workspaces/list-members";
import { TimeZoneCard } from "./_components/time-zone-card";
import { deleteWorkspaceAction, leaveWorkspaceAction, renameWorkspaceAction } from "./actions";

export const metadata: Metadata = { title: "Settings" };

async function LeaveWorkspace({ actor, workspace }: Pick<Member, "actor" | "workspace">): Promise<ReactNode> {
  if (actor.role === "owner" && (await countOwners(actor)) === 1) {
    return (
      <SettingsRow
        title="Leave workspace"
        description="You are the only owner. Make someone else an owner first."
      >
        <ButtonLink href="/settings/members">Go to members</ButtonLink>
      </SettingsRow>
    );
  }
  return (
    <SettingsRow title="Leave workspace" description="You will need a new invitation to come back.">
      <ConfirmDialog
        trigger={<Button variant="danger-outline">Leave workspace</Button>}
        title={`Leave ${workspace.name}?`}
        description="You lose access at once. Keys you made keep working, and the owners are told about them."
        submitLabel="Leave"
        action={leaveWorkspaceAction.bind(null, workspace.id)}
      />
    </SettingsRow>
  );
}

async function DeleteWorkspace({
  actor,
  workspace,
}: Pick<Member, "actor" | "workspace">): Promise<ReactNode> {
  const impact = await previewDeletion(actor);
  return (
    <SettingsRow
      title="Delete workspace"
      description="Revokes every key, removes every member and ends billing."
    >
      <ConfirmDialog
        trigger={<Button variant="danger-outline">Delete workspace</Button>}
        title="Delete this workspace?"
        description="This cannot be undone."
        submitLabel="Delete for good"
        action={deleteWorkspaceAction.bind(null, workspace.id)}
      >
        <ul className="text-dense list-disc space-y-1 pl-5">
          {impact.active_keys > 0 && (
            <li>
              {formatCount(impact.active_keys, "active key")} will stop working at once. The workspace had{" "}
              {formatCount(impact.requests_last_hour, "live request")} in the last hour.
            </li>
          )}
          <li>
            {formatCount(impact.members, "member")} will lose access to its usage, invoices and audit log.
          </li>
          {impact.balance > 0 && <li>{formatCredits(impact.balance)} will be lost.</li>}
          <li>Any subscription will be cancelled.</li>
          <li>
            Its invoices, ledger, usage totals and audit log are kept as financial and security records.
          </li>
        </ul>
        <Field
          name="confirm_name"
          label="Workspace name"
          hint={
            <>
              Type <Code>{workspace.name}</Code> to confirm.
            </>
          }
        >
          <Input required spellCheck={false} />
        </Field>
      </ConfirmDialog>
    </SettingsRow>
  );
}

export default async function GeneralSettingsPage(): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  const editable = can(actor, "workspace.update");
  return (
    <>
      <Card
        title="Workspace"
        footer={
          <>
            Workspace id <MonoId id={workspace.id} />
          </>
        }
      >
        <Form
          action={renameWorkspaceAction.bind(null, workspace.id)}
          success="Workspace renamed"
          className="max-w-md"
        >
          <Field
            name="name"
            label="Name"
            hint={editable ? "Shown to members and in emails." : "Only an owner can change this."}
          >
            <Input required defaultValue={workspace.name} disabled={!editable} />
          </Field>
          {editable && <SubmitButton>Save</SubmitButton>}
        </Form>
      </Card>
      <TimeZoneCard />
      {can(actor, "workspace.export") && (
        <Card flush>
          <SettingsRow
            title="Export this workspace"
            description="A zip of its keys, members, usage, requests, billing and audit log, as JSON and CSV. It contains no secrets."
          >
            <ButtonAnchor href={`/settings/export?workspace=${workspace.id}`}>Export data</ButtonAnchor>
          </SettingsRow>
        </Card>
      )}
      <Card title="Danger zone" tone="danger" flush>
        <LeaveWorkspace actor={actor} workspace={workspace} />
        {can(actor, "workspace.delete") && <DeleteWorkspace actor={actor} workspace={workspace} />}
      </Card>
    </>
  );
}
