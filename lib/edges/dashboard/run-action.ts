import { revalidatePath } from "next/cache";
import { unstable_rethrow } from "next/navigation";
import type { UserActor } from "@/lib/base/access/actor";
import { enterAccount, enterWorkspace, type Barrier } from "@/lib/features/accounts/enter-workspace";
import type { Person } from "@/lib/features/accounts/sessions";
import { AppError } from "@/lib/base/errors/app-error";
import { toAppError } from "@/lib/base/errors/to-app-error";
import type { ActionResult, Problem } from "./action-result";
import { currentPerson } from "./current-person";

export interface ActionOptions {
  /** Pass false when the action only reads, or when the page must stay as it is. */
  revalidate?: boolean;
}

const REFUSALS: Record<Barrier, string> = {
  signed_out: "You are signed out. Sign in again in another tab, then retry.",
  two_step_due: "Enter your two-step code first. Reload the page to be asked for it.",
  not_a_member: "You are not a member of this workspace.",
  two_step_required: "This workspace requires two-step sign-in. Reload the page to set it up.",
};

function past<Passed extends object>(outcome: Passed | Barrier): Passed {
  if (typeof outcome === "string") throw new AppError("forbidden", REFUSALS[outcome]);
  return outcome;
}

export function toProblem({ message, details: { fields } }: AppError): Problem {
  return { ok: false, message, ...(fields && { fields }) };
}

/** For the actions of signing in and out, which anyone may call. */
export async function runPublicAction<Value>(
  work: () => Promise<Value>,
  { revalidate = true }: ActionOptions = {},
): Promise<ActionResult<Value>> {
  try {
    const value = await work();
    if (revalidate) revalidatePath("/", "layout");
    return { ok: true, value };
  } catch (error) {
    unstable_rethrow(error);
    return toProblem(toAppError(error));
  }
}

/** The gate for a server action on the person's own account. */
export function runPersonalAction<Value>(
  work: (person: Person) => Promise<Value>,
  options?: ActionOptions,
): Promise<ActionResult<Value>> {
  return runPublicAction(async () => work(past(enterAccount(await currentPerson()))), options);
}

/**
 * The access check for a server action. `workspaceId` is the workspace the form was rendered for, even if another tab
 * has switched workspace since.
 */
export function runAction<Value>(
  workspaceId: string,
  work: (actor: UserActor) => Promise<Value>,
  options?: ActionOptions,
): Promise<ActionResult<Value>> {
  return runPublicAction(
    async () => work(past(enterWorkspace(await currentPerson(), workspaceId)).actor),
    options,
  );
}
