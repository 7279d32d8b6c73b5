import Link from "next/link";
import type { ReactNode } from "react";
import { Logo } from "./logo";
import { ButtonLink } from "./ui/button";

/** The frame of the manual and the API reference, which anyone may read. */
export function PublicShell({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="bg-surface min-h-dvh">
      <header className="bg-surface sticky top-0 z-20 border-b">
        <div className="mx-auto flex h-14 max-w-360 items-center justify-between px-4 sm:px-6">
          <Link href="/" prefetch={false} className="flex rounded">
            <Logo />
          </Link>
          <div className="flex sm:gap-2">
            <ButtonLink href="/docs" variant="ghost">
              Docs
            </ButtonLink>
            <ButtonLink href="/reference" variant="ghost">
              API
            </ButtonLink>
            <ButtonLink href="/playground" variant="ghost" className="max-sm:hidden">
              Playground
            </ButtonLink>
            <ButtonLink href="/">Dashboard</ButtonLink>
          </div>
        </div>
      </header>
      <main className="mx-auto max-w-360 px-4 py-8 sm:px-6">{children}</main>
    </div>
  );
}
