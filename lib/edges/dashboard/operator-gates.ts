import { headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { cache } from "react";
import { withDestination } from "@/lib/features/accounts/destination";
import { enterBackOffice, type Operator } from "@/lib/features/operator/operator";
import { AppError, notFound as noSuch } from "@/lib/base/errors/app-error";
import type { ActionResult } from "./action-result";
import { PATH_HEADER } from "./cookies";
import { currentPerson } from "./current-person";
import { runPublicAction } from "./run-action";

/** The gate for a page or download of the back office. Anyone who is not an operator gets the usual 404, signed in or not. */
export const requireOperator = cache(async (): Promise<Operator> => {
  const entry = enterBackOffice(await currentPerson());
  if (entry === "not_an_operator") notFound();
  if (typeof entry !== "string") return entry;
  const way = entry === "two_step_due" ? "/two-step" : "/two-step/set-up";
  redirect(withDestination(way, (await headers()).get(PATH_HEADER)));
});

/** The gate for a server action of the back office. */
export function runOperatorAction<Value>(
  work: (operator: Operator) => Promise<Value>,
): Promise<ActionResult<Value>> {
  return runPublicAction(async () => {
    const entry = enterBackOffice(await currentPerson());
    if (entry === "not_an_operator") throw noSuch("page");
    if (typeof entry === "string")
      throw new AppError("forbidden", "The back office requires two-step sign-in. Reload the page.");
    return work(entry);
  });
}
