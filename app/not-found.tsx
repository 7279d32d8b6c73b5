import { Compass } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/empty-state";

export const metadata: Metadata = { title: "Page not found" };

export default function NotFoundPage(): ReactNode {
  return (
    <main className="grid min-h-dvh place-items-center">
      <EmptyState
        wholePage
        icon={Compass}
        title="There is no page here"
        action={
          <>
            <ButtonLink href="/" variant="primary">
              Go to Overview
            </ButtonLink>
            <ButtonLink href="/keys">See your keys</ButtonLink>
          </>
        }
      >
        The link may be mistyped or incomplete. If you meant to call the API, its routes begin with /v1.
      </EmptyState>
    </main>
  );
}
