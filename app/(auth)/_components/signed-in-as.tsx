import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { signOut } from "@/lib/edges/dashboard/session-actions";

/** `next` is where signing in again leads. */
export function SignedInAs({ email, next = "/" }: { email: string; next?: string }): ReactNode {
  return (
    <span className="inline-flex flex-wrap items-center justify-center gap-x-1 wrap-anywhere">
      Signed in as {email}
      <ActionButton variant="ghost" size="sm" className="text-accent" action={signOut.bind(null, next)}>
        Sign out
      </ActionButton>
    </span>
  );
}
