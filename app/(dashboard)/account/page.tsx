import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { Form, SubmitButton } from "@/components/forms/form";
import { Input } from "@/components/forms/inputs";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card, SettingsRow } from "@/components/ui/card";
import { PageHeader } from "@/components/ui/page-header";
import { listDevices } from "@/lib/features/accounts/devices";
import { listAccountEvents } from "@/lib/features/accounts/history";
import { countRecoveryCodes } from "@/lib/features/accounts/profile";
import { listProviderLinks } from "@/lib/features/accounts/provider-links";
import { listUnusedLinks } from "@/lib/features/accounts/unused-links";
import { requirePerson } from "@/lib/edges/dashboard/require-member";
import { listInvitationsTo } from "@/lib/features/workspaces/answer-invitation";
import { DeleteAccount } from "./_components/delete-account";
import { DevicesCard } from "./_components/devices-card";
import { HistoryCard } from "./_components/history-card";
import { SignInMethodsCard } from "./_components/sign-in-methods-card";
import { TwoStepCard } from "./_components/two-step-card";
import { updateProfileAction } from "./actions";

export const metadata: Metadata = { title: "Account" };

export default async function AccountPage(): Promise<ReactNode> {
  const user = await requirePerson();
  const [devices, codesLeft, providers, unusedLinks, events, invitations] = await Promise.all([
    listDevices(user),
    countRecoveryCodes(user),
    listProviderLinks(user),
    listUnusedLinks(user),
    listAccountEvents(user),
    listInvitationsTo(user.email),
  ]);
  const linked = new Set(providers.filter((link) => !link.unlinked_at).map((link) => link.provider_name));
  const ways = new Intl.ListFormat("en", { type: "disjunction" }).format(["an email link", ...linked]);
  return (
    <>
      <PageHeader title="Account" description="Your personal settings. They apply in all your workspaces." />
      {invitations.map(({ id, workspace_name }) => (
        <Callout
          key={id}
          tone="accent"
          title={`You are invited to ${workspace_name}`}
          action={<ButtonLink href={`/invitations/${id}`}>See invitation</ButtonLink>}
        />
      ))}
      <Card
        title="Profile"
        footer={
          <span className="wrap-anywhere">
            You sign in as {user.email}, with {ways}.
          </span>
        }
      >
        <Form action={updateProfileAction} success="Name saved" className="max-w-md">
          <Field name="name" label="Name" hint="Shown to the other members of your workspaces." optional>
            <Input autoComplete="name" defaultValue={user.name ?? ""} />
          </Field>
          <SubmitButton>Save</SubmitButton>
        </Form>
      </Card>
      <SignInMethodsCard providers={providers} unusedLinks={unusedLinks} />
      <TwoStepCard user={user} codesLeft={codesLeft} />
      <DevicesCard devices={devices} />
      <HistoryCard events={events} />
      <Card title="Danger zone" tone="danger" flush>
        <SettingsRow
          title="Delete your account"
          description="You leave every workspace, and those with no other member are deleted."
        >
          <DeleteAccount person={user} />
        </SettingsRow>
      </Card>
    </>
  );
}
