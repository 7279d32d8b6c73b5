"use client";

import { Plus } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { FormDialog } from "@/components/forms/form-dialog";
import { useRevealKey } from "@/components/keys/reveal-key";
import { Button } from "@/components/ui/button";
import { createKeyAction } from "@/lib/edges/dashboard/key-actions";
import type { Mode } from "@/lib/base/input/fields";
import { copySettings } from "@/lib/features/keys/copy-settings";
import type { KeyView } from "@/lib/features/keys/key-view";
import { KeyFormFields, type KeyFormChoices } from "./key-form-fields";
import { readKeyForm } from "./read-key-form";
import { useStep } from "./use-step";

const NATURE: Record<Mode, string> = {
  live: "A live key fetches real pages and spends credits.",
  test: "A test key returns sample data and never spends a credit.",
};

interface CreateKeyProps extends KeyFormChoices {
  workspaceId: string;
  mode: Mode;
  /** The key to duplicate. */
  copyOf?: KeyView;
}

/** Drawn anew each time the dialog opens, so the copy's expiry is counted from then. */
function CopiedFields({
  copyOf,
  ...form
}: KeyFormChoices & { workspaceId: string; copyOf: KeyView }): ReactNode {
  const [initial] = useState(() => copySettings(copyOf));
  return <KeyFormFields {...form} initial={initial} />;
}

export function CreateKeyDialog({ workspaceId, mode, copyOf, ...choices }: CreateKeyProps): ReactNode {
  const router = useRouter();
  const reveal = useRevealKey();
  return (
    <FormDialog
      {...useStep(copyOf ? "duplicate" : "create")}
      wide
      trigger={
        copyOf ? (
          <Button>Duplicate</Button>
        ) : (
          <Button variant="primary">
            <Plus />
            Create key
          </Button>
        )
      }
      title={copyOf ? `Duplicate “${copyOf.name}”` : `Create a ${mode} key`}
      description={
        copyOf
          ? `You get a new ${mode} key with these settings. It has its own secret, and its spend starts at 0.`
          : `${NATURE[mode]} Its settings can be changed later.`
      }
      submitLabel="Create key"
      action={async (form) => {
        const settings = readKeyForm(form, copyOf && { expires_at: null, metadata: copyOf.metadata });
        return settings.ok ? createKeyAction(workspaceId, { ...settings.value, mode }) : settings;
      }}
      onSuccess={(key) => {
        reveal(key);
        router.push(`/keys/${key.id}`);
      }}
    >
      {copyOf ? (
        <CopiedFields {...choices} workspaceId={workspaceId} copyOf={copyOf} />
      ) : (
        <KeyFormFields {...choices} workspaceId={workspaceId} />
      )}
    </FormDialog>
  );
}
