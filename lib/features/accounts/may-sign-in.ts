import { signInSettings } from "@/lib/base/config/sign-in";
import { db } from "@/lib/base/db/client";
import { listInvitationsTo } from "@/lib/features/workspaces/answer-invitation";

/**
 * Whether `email` has an account or may create one. Every way of signing in asks this. Operators and invited people
 * may always join. Never tell the answer to someone who has not proved that the address is theirs.
 */
export async function maySignIn(email: string): Promise<boolean> {
  const { SIGN_UP, OPERATOR_EMAILS } = signInSettings();
  if (SIGN_UP === "open") return true;
  // Both are always read, so that the time taken does not show who has an account.
  const [accounts, invitations] = await Promise.all([
    db().user.count({ where: { email } }),
    listInvitationsTo(email),
  ]);
  const domain = email.slice(email.lastIndexOf("@") + 1);
  return (
    accounts + invitations.length > 0 || OPERATOR_EMAILS.includes(email) || SIGN_UP.domains.includes(domain)
  );
}

/** Who may create an account, in a sentence for anyone to read. It does not name the operator's domains. */
export function describeSignUp(): string {
  const { SIGN_UP } = signInSettings();
  if (SIGN_UP === "open") return "Signing in creates your account.";
  return SIGN_UP.domains.length === 0
    ? "You need an invitation from a workspace owner to create an account."
    : "To create an account, use your organization's email address or ask a workspace owner for an invitation.";
}
