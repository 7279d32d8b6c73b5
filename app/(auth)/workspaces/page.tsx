import { Plus } from "lucide-react";
import type { Metadata } from "next";
import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { capitalize } from "@/components/format";
import { ActionButton } from "@/components/forms/action-button";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { WORKSPACE_COOKIE } from "@/lib/edges/dashboard/cookies";
import { requirePerson } from "@/lib/edges/dashboard/require-member";
import { switchWorkspace } from "@/lib/edges/dashboard/session-actions";
import { isOperator } from "@/lib/features/operator/operator";
import { listInvitationsTo } from "@/lib/features/workspaces/answer-invitation";
import { DeleteAccount } from "../../(dashboard)/account/_components/delete-account";
import { Panel } from "../_components/panel";
import { SignedInAs } from "../_components/signed-in-as";

export const metadata: Metadata = { title: "Workspaces" };

function Row({ name, note, children }: { name: string; note: string; children: ReactNode }): ReactNode {
  return (
    <li className="flex items-center justify-between gap-3 px-3 py-2.5">
      <div className="min-w-0">
        <p className="truncate font-medium">{name}</p>
        <p className="text-muted truncate text-xs">{note}</p>
      </div>
      {children}
    </li>
  );
}

export default async function WorkspacesPage(): Promise<ReactNode> {
  const person = await requirePerson();
  const { email, workspaces } = person;
  const invitations = await listInvitationsTo(email);
  const wanted = (await cookies()).get(WORKSPACE_COOKIE)?.value;
  const hasChoice = workspaces.length + invitations.length > 0;
  return (
    <Panel
      title={hasChoice ? "Choose a workspace" : "You have no workspace"}
      description={!hasChoice && "Create one, or ask an owner to invite this address."}
      footer={<SignedInAs email={email} />}
    >
      {wanted && !workspaces.some(({ id }) => id === wanted) && (
        <Callout tone="warning" title="You are not a member of that workspace">
          You may have been removed, or the link may be for another address.
        </Callout>
      )}
      {hasChoice && (
        <ul className="divide-y rounded-lg border">
          {invitations.map(({ id, workspace_name: name, invited_by }) => (
            <Row key={id} name={name} note={`Invited by ${invited_by}`}>
              <ButtonLink
                href={`/invitations/${id}`}
                variant="primary"
                aria-label={`See invitation to ${name}`}
              >
                See invitation
              </ButtonLink>
            </Row>
          ))}
          {workspaces.map(({ id, name, role }) => (
            <Row key={id} name={name} note={capitalize(role)}>
              <ActionButton action={switchWorkspace.bind(null, id, "/")} aria-label={`Open ${name}`}>
                Open
              </ActionButton>
            </Row>
          ))}
        </ul>
      )}
      <ButtonLink
        href="/workspaces/new"
        variant={hasChoice ? "secondary" : "primary"}
        size="lg"
        className="w-full"
      >
        <Plus />
        Create a workspace
      </ButtonLink>
      {isOperator({ email }) && (
        <ButtonLink href="/operator" size="lg" className="w-full">
          Open the back office
        </ButtonLink>
      )}
      {/* The account page is inside a workspace, which this person cannot open. */}
      {workspaces.length === 0 && <DeleteAccount person={person} quiet />}
    </Panel>
  );
}
