import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { safeDestination } from "@/lib/features/accounts/destination";
import { describeSignUp } from "@/lib/features/accounts/may-sign-in";
import { currentPerson } from "@/lib/edges/dashboard/current-person";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { ProviderButtons } from "./_components/provider-buttons";
import { SignInPanel } from "./_components/sign-in-panel";

export const metadata: Metadata = { title: "Sign in" };

/** By the names of next-auth's failures, and of our own refusals in admit-sign-in.ts. */
const PROBLEMS = new Map([
  ["Verification", "That link has expired or has been used. Ask for a new one."],
  ["UnverifiedAddress", "That account has no verified email address. Verify one there, or sign in by email."],
  [
    "SignUpClosed",
    "That address has no account, and sign-up is not open to it. Ask a workspace owner to invite you.",
  ],
  [
    "AddressLost",
    "That account no longer has the verified email address it was linked with, so it has been unlinked. Sign in by email, or try again to use the address it has now.",
  ],
  [
    "ProviderUnlinked",
    "That account was unlinked. Sign in by email; you can allow it again on your account page.",
  ],
  ["OAuthCallbackError", "Signing in was cancelled or refused. Try again, or sign in by email."],
]);
const OTHER_PROBLEM = "Signing in did not work. Try again, or sign in by email.";

export default async function SignInPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { error, deleted, next: wanted } = await readQuery(searchParams);
  const next = safeDestination(wanted);
  if (!error && (await currentPerson())) redirect(next);
  return (
    <SignInPanel
      title="Sign in to Hypedata"
      description="Your keys, usage and billing in one place."
      next={next}
      signUp={describeSignUp()}
    >
      {deleted && (
        <Callout tone="success" role="status">
          Your account was deleted.
        </Callout>
      )}
      {error && (
        <Callout tone="danger" role="alert">
          {PROBLEMS.get(error) ?? OTHER_PROBLEM}
        </Callout>
      )}
      <ProviderButtons next={next} />
    </SignInPanel>
  );
}
