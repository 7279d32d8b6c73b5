import { LogIn, TimerOff } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Button, ButtonAnchor } from "@/components/ui/button";
import { LOGIN_LINK_MINUTES, loginLinkAddress } from "@/lib/features/accounts/create-login-link";
import { safeDestination, withDestination } from "@/lib/features/accounts/destination";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { Panel, Strong } from "../../_components/panel";

export const metadata: Metadata = { title: "Finish signing in" };

/** Mail scanners open links, and some run scripts, but none presses a button. */
export default async function ConfirmPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { token = "", next } = await readQuery(searchParams);
  const email = await loginLinkAddress(token);
  if (!email) {
    return (
      <Panel
        icon={TimerOff}
        title="This link no longer works"
        description={`A sign-in link can be used once and expires after ${LOGIN_LINK_MINUTES} minutes.`}
      >
        <ButtonAnchor href={withDestination("/sign-in", next)} variant="primary" size="lg" className="w-full">
          Get a new link
        </ButtonAnchor>
      </Panel>
    );
  }
  const query = new URLSearchParams({ token, callbackUrl: safeDestination(next) });
  return (
    <Panel
      icon={LogIn}
      title="Finish signing in"
      description={
        <>
          You are signing in as <Strong>{email}</Strong>.
        </>
      }
      footer="Not you? Close this page and nothing happens."
    >
      <form method="post" action={`/api/auth/callback/email?${query}`}>
        <Button type="submit" variant="primary" size="lg" className="w-full" autoFocus>
          Sign in
        </Button>
      </form>
    </Panel>
  );
}
