import { MailX, UserRoundX, UsersRound } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ROLE_CHOICES } from "@/components/account/roles";
import { ActionButton } from "@/components/forms/action-button";
import { ButtonAnchor } from "@/components/ui/button";
import { currentPerson } from "@/lib/edges/dashboard/current-person";
import { requirePerson } from "@/lib/edges/dashboard/require-member";
import { signOut } from "@/lib/edges/dashboard/session-actions";
import { readInvitation } from "@/lib/features/workspaces/answer-invitation";
import { Panel, Strong } from "../../_components/panel";
import { SignedInAs } from "../../_components/signed-in-as";
import { ProviderButtons } from "../../sign-in/_components/provider-buttons";
import { SignInPanel } from "../../sign-in/_components/sign-in-panel";
import { acceptInvitationAction, declineInvitationAction } from "./actions";

export const metadata: Metadata = { title: "Invitation" };

export default async function InvitationPage({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  const invitation = await readInvitation((await params).id);
  if (invitation?.status !== "pending") {
    return (
      <Panel
        icon={MailX}
        title={invitation ? "This invitation has expired" : "This invitation is no longer valid"}
        description={
          invitation
            ? "Ask an owner of the workspace to send it again."
            : "It has been accepted, declined or revoked."
        }
      >
        <ButtonAnchor href="/" size="lg" className="w-full">
          Go to Hypedata
        </ButtonAnchor>
      </Panel>
    );
  }

  const { id, email, role, invited_by, workspace_name } = invitation;
  const here = `/invitations/${id}`;
  const title = `Join ${workspace_name}`;
  const offer = (
    <>
      <Strong>{invited_by}</Strong> invited you as {role === "owner" ? "an" : "a"} {role}.
    </>
  );
  if (!(await currentPerson())) {
    return (
      <SignInPanel title={title} description={<>{offer} Sign in to accept.</>} next={here} email={email}>
        <ProviderButtons next={here} />
      </SignInPanel>
    );
  }

  const person = await requirePerson();
  if (person.email !== email) {
    return (
      <Panel
        icon={UserRoundX}
        title="This invitation is for another address"
        description={
          <>
            It was sent to <Strong>{email}</Strong>, and you are signed in as <Strong>{person.email}</Strong>.
          </>
        }
      >
        <ActionButton variant="primary" size="lg" className="w-full" action={signOut.bind(null, here)}>
          Sign out and switch address
        </ActionButton>
      </Panel>
    );
  }
  return (
    <Panel
      icon={UsersRound}
      title={title}
      description={offer}
      footer={<SignedInAs email={email} next={here} />}
    >
      <p className="bg-canvas text-dense text-muted rounded-lg border px-3 py-2.5 text-center">
        {ROLE_CHOICES.find(({ value }) => value === role)?.description}
      </p>
      <div className="grid gap-2">
        <ActionButton variant="primary" size="lg" action={acceptInvitationAction.bind(null, id)}>
          Accept invitation
        </ActionButton>
        <ActionButton variant="ghost" size="lg" action={declineInvitationAction.bind(null, id)}>
          Decline
        </ActionButton>
      </div>
    </Panel>
  );
}
