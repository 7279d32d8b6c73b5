"use client";

import { useState, type ReactNode } from "react";
import { BudgetField } from "@/components/budgets/budget-field";
import { formatCount } from "@/components/format";
import { Field } from "@/components/forms/field";
import { ConfirmDialog, FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Menu, MenuItem } from "@/components/ui/menu";
import type { ProjectView } from "@/lib/features/workspaces/projects";
import { deleteProjectAction, renameProjectAction, setProjectBudgetAction } from "../actions";

export function ProjectMenu({
  workspaceId,
  project,
}: {
  workspaceId: string;
  project: ProjectView;
}): ReactNode {
  const [step, setStep] = useState<"rename" | "budget" | "delete" | null>(null);
  const close = (): void => setStep(null);
  return (
    <>
      <Menu trigger={`Actions for ${project.name}`}>
        <MenuItem onSelect={() => setStep("rename")}>Rename</MenuItem>
        <MenuItem onSelect={() => setStep("budget")}>
          {project.budget ? "Change budget" : "Set a budget"}
        </MenuItem>
        <MenuItem danger onSelect={() => setStep("delete")}>
          Delete
        </MenuItem>
      </Menu>
      <FormDialog
        open={step === "rename"}
        onOpenChange={close}
        title="Rename project"
        submitLabel="Save"
        success="Project renamed"
        action={renameProjectAction.bind(null, workspaceId, project.id)}
      >
        <Field name="name" label="Name">
          <Input required defaultValue={project.name} />
        </Field>
      </FormDialog>
      <FormDialog
        open={step === "budget"}
        onOpenChange={close}
        title={`Budget of “${project.name}”`}
        description="The most that all its live keys may spend together. What they have spent in this period already counts."
        submitLabel="Save budget"
        success="Budget saved"
        action={setProjectBudgetAction.bind(null, workspaceId, project.id)}
      >
        <BudgetField
          budget={project.budget}
          hint="Resets at the start of each day, week or month, in the workspace's time zone. Leave it empty for no budget."
        />
      </FormDialog>
      <ConfirmDialog
        open={step === "delete"}
        onOpenChange={close}
        title={`Delete “${project.name}”?`}
        description={
          project.key_count > 0
            ? `It holds ${formatCount(project.key_count, "key")}, which you must first move or revoke.`
            : "It has no active keys, so no requests are affected. Its past usage is kept."
        }
        submitLabel="Delete project"
        success="Project deleted"
        action={() => deleteProjectAction(workspaceId, project.id)}
      />
    </>
  );
}
