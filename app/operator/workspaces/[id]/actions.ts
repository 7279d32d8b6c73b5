"use server";

import { textOf } from "@/components/forms/text-of";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runOperatorAction } from "@/lib/edges/dashboard/operator-gates";
import {
  grantWorkspaceCredits,
  setWorkspacePlan,
  takeBackWorkspaceCredits,
  type CreditsInput,
} from "@/lib/features/operator/adjust-billing";
import { resumeWorkspace, suspendWorkspace } from "@/lib/features/operator/suspend-workspace";

function readCredits(form: FormData): CreditsInput {
  return { credits: textOf(form, "credits"), reason: textOf(form, "reason") };
}

function optionalReason(form: FormData): string | undefined {
  return textOf(form, "reason").trim() || undefined;
}

export async function suspendAction(id: string, form: FormData): Promise<ActionResult<unknown>> {
  return runOperatorAction((operator) => suspendWorkspace(operator, id, { reason: textOf(form, "reason") }));
}

export async function resumeAction(id: string, form: FormData): Promise<ActionResult<unknown>> {
  return runOperatorAction((operator) => resumeWorkspace(operator, id, { reason: optionalReason(form) }));
}

export async function grantAction(id: string, form: FormData): Promise<ActionResult<unknown>> {
  return runOperatorAction((operator) => grantWorkspaceCredits(operator, id, readCredits(form)));
}

export async function takeBackAction(id: string, form: FormData): Promise<ActionResult<unknown>> {
  return runOperatorAction((operator) => takeBackWorkspaceCredits(operator, id, readCredits(form)));
}

export async function setPlanAction(id: string, form: FormData): Promise<ActionResult<unknown>> {
  return runOperatorAction((operator) =>
    setWorkspacePlan(operator, id, { plan: textOf(form, "plan"), reason: optionalReason(form) }),
  );
}
