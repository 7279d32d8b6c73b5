import type { ReactNode } from "react";
import { CodeField } from "@/components/account/code-field";
import { formatCredits } from "@/components/format";
import { Field } from "@/components/forms/field";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Button, ButtonAnchor } from "@/components/ui/button";
import { Code } from "@/components/ui/code";
import { Dialog } from "@/components/ui/dialog";
import {
  previewAccountDeletion,
  WHAT_IS_KEPT,
  type AffectedWorkspace,
} from "@/lib/features/accounts/delete-account";
import type { Person } from "@/lib/features/accounts/sessions";
import { deleteAccountAction } from "../actions";

function describeFate({ name, fate, balance }: AffectedWorkspace): string {
  if (fate === "left") return `You leave ${name}. Keys you made there keep working, and its owners are told.`;
  const credits = balance > 0 ? `, and its ${formatCredits(balance)} lost` : "";
  return `${name} is deleted, since you are its only member. Its keys are revoked, any subscription is cancelled${credits}.`;
}

function List({ title, items }: { title: string; items: string[] }): ReactNode {
  return (
    <div className="text-dense">
      <p className="mb-1 font-medium">{title}</p>
      <ul className="text-muted list-disc space-y-1 pl-5 wrap-anywhere">
        {items.map((item, index) => (
          <li key={index}>{item}</li>
        ))}
      </ul>
    </div>
  );
}

/** A button that opens the step of deleting one's account, or says what must happen first. */
export async function DeleteAccount({
  person,
  quiet,
}: {
  person: Person;
  quiet?: boolean;
}): Promise<ReactNode> {
  const workspaces = await previewAccountDeletion(person);
  const needy = workspaces.filter(({ fate }) => fate === "needs_owner");
  const trigger = (
    <Button variant={quiet ? "ghost" : "danger-outline"} className={quiet ? "w-full" : undefined}>
      Delete account
    </Button>
  );
  if (needy.length > 0) {
    return (
      <Dialog
        trigger={trigger}
        title="Your workspaces need another owner first"
        description="You are the only owner of these, and other people use them. Make a member an owner, or delete the workspace."
      >
        <ul className="space-y-2">
          {needy.map(({ id, name }) => (
            <li key={id} className="flex items-center justify-between gap-3">
              <span className="truncate font-medium">{name}</span>
              <ButtonAnchor href={`/settings/members?workspace=${id}`}>Go to members</ButtonAnchor>
            </li>
          ))}
        </ul>
      </Dialog>
    );
  }
  return (
    <ConfirmDialog
      trigger={trigger}
      title="Delete your account?"
      description="This cannot be undone. To keep a workspace's data, export it from its settings first."
      submitLabel="Delete my account"
      action={deleteAccountAction}
    >
      <List
        title="What happens"
        items={[
          "Your profile, sign-in methods, devices and security history are erased.",
          ...workspaces.map(describeFate),
        ]}
      />
      <List title="What is kept" items={WHAT_IS_KEPT} />
      <Field
        name="confirm_email"
        label="Email address"
        hint={
          <>
            Type <Code>{person.email}</Code> to confirm.
          </>
        }
      >
        <Input required spellCheck={false} />
      </Field>
      {person.twoStep !== "off" && <CodeField />}
    </ConfirmDialog>
  );
}
