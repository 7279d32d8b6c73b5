"use client";

import { Plus } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { FormDialog } from "@/components/forms/form-dialog";
import { useRevealKey } from "@/components/keys/reveal-key";
import { Button } from "@/components/ui/button";
import { createKeyAction } from "@/lib/edges/dashboard/key-actions";
import type { Mode } from "@/lib/base/input/fields";
import { KeyFormFields, type KeyFormChoices } from "./key-form-fields";
import { readKeyForm } from "./read-key-form";
import { useStep } from "./use-step";

const NATURE: Record<Mode, string> = {
  live: "A live key fetches real pages and spends credits.",
  test: "A test key returns fixtures and never spends a credit.",
};

export function CreateKeyDialog({
  workspaceId,
  mode,
  ...choices
}: KeyFormChoices & { workspaceId: string; mode: Mode }): ReactNode {
  const router = useRouter();
  const reveal = useRevealKey();
  return (
    <FormDialog
      {...useStep("create")}
      wide
      trigger={
        <Button variant="primary">
          <Plus />
          Create key
        </Button>
      }
      title={`Create a ${mode} key`}
      description={`${NATURE[mode]} The settings below can be changed later.`}
      submitLabel="Create key"
      action={async (form) => {
        const settings = readKeyForm(form);
        return settings.ok ? createKeyAction(workspaceId, { ...settings.value, mode }) : settings;
      }}
      onSuccess={(key) => {
        reveal(key);
        router.push(`/keys/${key.id}`);
      }}
    >
      <KeyFormFields {...choices} />
    </FormDialog>
  );
}
