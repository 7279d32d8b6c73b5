import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { Logo } from "@/components/logo";
import { Badge } from "@/components/ui/badge";
import { ButtonAnchor } from "@/components/ui/button";
import { LinkTabs } from "@/components/ui/link-tabs";
import { requireOperator } from "@/lib/edges/dashboard/operator-gates";
import { signOut } from "@/lib/edges/dashboard/session-actions";

const TABS = [
  { href: "/operator", label: "Overview" },
  { href: "/operator/workspaces", label: "Workspaces" },
  { href: "/operator/health", label: "Health" },
];

/** Outside the dashboard's layout, because an operator need not belong to any workspace. */
export default async function BackOfficeLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  await requireOperator();
  return (
    <>
      <header className="bg-surface shadow-[inset_0_-1px_var(--line)]">
        <div className="mx-auto max-w-300 px-4 sm:px-8">
          <div className="flex h-13 items-center gap-2">
            <Logo />
            <Badge tone="accent" className="max-sm:hidden">
              Back office
            </Badge>
            <ButtonAnchor href="/" variant="ghost" className="ml-auto">
              Dashboard
            </ButtonAnchor>
            <ActionButton variant="ghost" className="-mr-3" action={signOut.bind(null, "/operator")}>
              Sign out
            </ActionButton>
          </div>
          <LinkTabs label="Back office" tabs={TABS} />
        </div>
      </header>
      <main className="mx-auto max-w-300 space-y-5 px-4 pt-6 pb-16 sm:px-8 sm:pt-8">{children}</main>
    </>
  );
}
