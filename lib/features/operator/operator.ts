import { systemActor, type SystemActor } from "@/lib/base/access/actor";
import { signInSettings } from "@/lib/base/config/sign-in";
import { notFound } from "@/lib/base/errors/app-error";
import type { Person } from "@/lib/features/accounts/sessions";
import { readId } from "@/lib/features/workspaces/read-id";

/** Someone who runs the installation. Every operation of the back office takes one, in place of an actor. */
export interface Operator {
  kind: "operator";
  /** How workspaces' audit logs name them. */
  name: string;
}

/** Whoever can run commands already has the database. */
export const COMMAND_LINE: Operator = { kind: "operator", name: "command line" };

export function isOperator(person: Pick<Person, "email">): boolean {
  return signInSettings().OPERATOR_EMAILS.includes(person.email);
}

/** The one rule for who gets into the back office. Its pages, actions and downloads all ask it. */
export function enterBackOffice(
  person: Person | null,
): Operator | "not_an_operator" | "two_step_due" | "two_step_required" {
  if (!person || !isOperator(person)) return "not_an_operator";
  if (person.twoStep === "passed") return { kind: "operator", name: `operator ${person.email}` };
  return person.twoStep === "due" ? "two_step_due" : "two_step_required";
}

/** To anyone but an operator, the back office does not exist. */
export function authorizeOperator(caller: { kind: string }): void {
  if (caller.kind !== "operator") throw notFound("page");
}

/** The operator as the actor of one change to a workspace. */
export function operatorIn(operator: Operator, workspaceId: unknown): SystemActor {
  authorizeOperator(operator);
  return systemActor(readId(workspaceId, "workspace"), operator.name);
}
