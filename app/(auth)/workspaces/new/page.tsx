import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { Form, SubmitButton } from "@/components/forms/form";
import { Input } from "@/components/forms/inputs";
import { requirePerson } from "@/lib/edges/dashboard/require-member";
import { Panel } from "../../_components/panel";
import { createWorkspaceAction } from "../actions";

export const metadata: Metadata = { title: "New workspace" };

export default async function NewWorkspacePage(): Promise<ReactNode> {
  await requirePerson();
  return (
    <Panel
      title="Create a workspace"
      description="A workspace has its own keys, members and bill."
      footer={
        <Link href="/" prefetch={false} className="link">
          Cancel
        </Link>
      }
    >
      <Form action={createWorkspaceAction}>
        <Field name="name" label="Name" hint="Free monthly credits go to one workspace per person.">
          <Input required autoFocus placeholder="Your company or team" className="h-10" />
        </Field>
        <SubmitButton size="lg" className="w-full">
          Create workspace
        </SubmitButton>
      </Form>
    </Panel>
  );
}
