import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";
import { PageHeader } from "@/components/ui/page-header";
import { can } from "@/lib/base/access/permissions";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { Playground } from "./_components/playground";

export const metadata: Metadata = { title: "Playground" };

export default async function PlaygroundPage(): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  return (
    <>
      <PageHeader
        title="Playground"
        description="Send a real request to the API, then copy the code into your application."
        actions={<ButtonLink href="/reference">API reference</ButtonLink>}
      />
      <Playground key={workspace.id} workspaceId={workspace.id} mayCreateKey={can(actor, "keys.create")} />
    </>
  );
}
