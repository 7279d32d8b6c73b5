"use client";

import { Building2, LoaderCircle } from "lucide-react";
import Link, { useLinkStatus } from "next/link";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import type { JoinedWorkspace } from "@/lib/features/accounts/sessions";
import { SECTIONS, TOOLS, type Destination } from "./destinations";
import { UserMenu } from "./user-menu";
import { WorkspaceSwitcher } from "./workspace-switcher";

interface SidebarProps {
  name: string | null;
  email: string;
  workspace: JoinedWorkspace;
  workspaces: JoinedWorkspace[];
  isOperator: boolean;
}

const BACK_OFFICE: Destination = { href: "/operator", label: "Back office", icon: Building2 };

function LinkProgress(): ReactNode {
  return useLinkStatus().pending && <LoaderCircle className="text-muted ml-auto size-3.5 animate-spin" />;
}

function Links({ destinations }: { destinations: Destination[] }): ReactNode {
  const [, section] = usePathname().split("/");
  return (
    <ul className="space-y-0.5">
      {destinations.map(({ href, label, icon: Icon }) => (
        <li key={href}>
          <Link
            href={href}
            prefetch={false}
            aria-current={href === `/${section}` ? "page" : undefined}
            className="group text-muted hover:bg-subtle hover:text-ink aria-[current]:bg-subtle aria-[current]:text-ink lg:text-dense flex h-10 items-center gap-2.5 rounded-md px-3 font-medium -outline-offset-2 lg:h-8"
          >
            <Icon className="group-aria-[current]:text-accent size-4" />
            {label}
            <LinkProgress />
          </Link>
        </li>
      ))}
    </ul>
  );
}

export function Sidebar({ name, email, workspace, workspaces, isOperator }: SidebarProps): ReactNode {
  return (
    <div className="flex h-full flex-col">
      <div className="box-content flex h-13 shrink-0 items-center border-b px-2">
        <WorkspaceSwitcher current={workspace} workspaces={workspaces} />
      </div>
      <nav aria-label="Main" className="flex flex-1 flex-col justify-between gap-6 overflow-y-auto p-2 pt-3">
        <Links destinations={SECTIONS} />
        <Links destinations={isOperator ? [...TOOLS, BACK_OFFICE] : TOOLS} />
      </nav>
      <div className="border-t p-2">
        <UserMenu name={name} email={email} role={workspace.role} />
      </div>
    </div>
  );
}
