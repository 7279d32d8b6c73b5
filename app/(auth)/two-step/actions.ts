"use server";

import { redirect } from "next/navigation";
import { withDestination } from "@/lib/features/accounts/destination";
import {
  beginTwoStep,
  confirmTwoStep,
  passTwoStep,
  type TwoStepSetUp,
} from "@/lib/features/accounts/two-step/manage-two-step";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { currentPerson } from "@/lib/edges/dashboard/current-person";
import { runPersonalAction, runPublicAction } from "@/lib/edges/dashboard/run-action";

export async function passTwoStepAction(next: string, form: FormData): Promise<ActionResult> {
  return runPublicAction(
    async () => {
      const person = (await currentPerson()) ?? redirect(withDestination("/sign-in", next));
      await passTwoStep(person, { code: form.get("code") });
    },
    { revalidate: false },
  );
}

export async function beginTwoStepAction(): Promise<ActionResult<TwoStepSetUp>> {
  return runPersonalAction(beginTwoStep, { revalidate: false });
}

/** Leaves the page as it is, because it must now show the recovery codes. */
export async function confirmTwoStepAction(form: FormData): Promise<ActionResult<string[]>> {
  return runPersonalAction((person) => confirmTwoStep(person, { code: form.get("code") }), {
    revalidate: false,
  });
}
