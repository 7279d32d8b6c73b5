import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { Field } from "@/components/forms/field";
import { Form, SubmitButton } from "@/components/forms/form";
import { Input } from "@/components/forms/inputs";
import { Card } from "@/components/ui/card";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { shouldAskForName } from "@/lib/features/accounts/first-workspace";
import { renameWorkspaceAction } from "../../settings/actions";
import { skipNamingAction } from "../actions";

/** Asks a new person what their workspace is called, until they answer or skip. It never blocks the page. */
export async function NameWorkspace(): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  if (!(await shouldAskForName(actor, workspace.name))) return null;
  return (
    <Card
      title="What is this workspace called?"
      description={`The people you invite see this. Until you choose, it is “${workspace.name}”.`}
    >
      <Form
        action={renameWorkspaceAction.bind(null, workspace.id)}
        success="Workspace renamed"
        className="flex flex-wrap items-start gap-2 space-y-0"
      >
        <Field name="name" label="Company or team" className="max-w-sm flex-1 basis-56">
          <Input required autoComplete="organization" />
        </Field>
        <div className="flex gap-2 sm:mt-6.5">
          <SubmitButton variant="secondary">Rename workspace</SubmitButton>
          <ActionButton variant="ghost" action={skipNamingAction}>
            Skip
          </ActionButton>
        </div>
      </Form>
    </Card>
  );
}
