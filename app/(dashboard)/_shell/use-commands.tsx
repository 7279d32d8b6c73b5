import {
  ArrowLeftRight,
  Bell,
  BellRing,
  Folder,
  Gauge,
  LogOut,
  Plus,
  ShieldCheck,
  UserPlus,
  UserRound,
  Users,
} from "lucide-react";
import { useTheme } from "next-themes";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { useAction } from "@/components/forms/use-action";
import { useSwitchMode } from "@/components/use-switch-mode";
import type { UserActor } from "@/lib/base/access/actor";
import { can, type Permission } from "@/lib/base/access/permissions";
import type { JoinedWorkspace } from "@/lib/features/accounts/sessions";
import { signOut, switchWorkspace } from "@/lib/edges/dashboard/session-actions";
import type { Mode } from "@/lib/base/input/fields";
import { Avatar } from "./avatar";
import { SECTIONS, TOOLS, type Destination } from "./destinations";
import { THEMES } from "./themes";

export interface Command {
  id: string;
  label: string;
  icon: ReactNode;
  keywords?: string;
  detail?: ReactNode;
  run: () => void;
}

export interface CommandContext {
  actor: UserActor;
  mode: Mode;
  workspaces: JoinedWorkspace[];
}

const DEEPER_PAGES: Destination[] = [
  { href: "/inbox", label: "Inbox", icon: Bell, keywords: "alerts unread" },
  { href: "/settings/members", label: "Members", icon: Users, keywords: "settings team roles" },
  { href: "/settings/projects", label: "Projects", icon: Folder, keywords: "settings" },
  {
    href: "/settings/notifications",
    label: "Notifications",
    icon: BellRing,
    keywords: "settings slack webhooks email",
  },
  { href: "/settings/monitors", label: "Monitors", icon: Gauge, keywords: "settings alerts thresholds" },
  { href: "/settings/security", label: "Security", icon: ShieldCheck, keywords: "settings two-step 2fa" },
  { href: "/account", label: "Account", icon: UserRound, keywords: "profile devices two-step 2fa" },
];

const TASKS: (Destination & { needs?: Permission })[] = [
  {
    href: "/keys?do=create",
    label: "Create key",
    icon: Plus,
    keywords: "new api token",
    needs: "keys.create",
  },
  {
    href: "/settings/members",
    label: "Invite people",
    icon: UserPlus,
    keywords: "team members",
    needs: "members.manage",
  },
  { href: "/workspaces/new", label: "New workspace", icon: Plus, keywords: "create" },
];

/** The palette's commands, by heading. */
export function useCommands({ actor, mode, workspaces }: CommandContext): Record<string, Command[]> {
  const router = useRouter();
  const { run } = useAction();
  const { setTheme } = useTheme();
  const [, chooseMode] = useSwitchMode(mode);
  const otherMode = mode === "live" ? "test" : "live";

  function visit({ href, label, keywords, icon: Icon }: Destination): Command {
    return { id: label, label, keywords, icon: <Icon />, run: () => router.push(href) };
  }

  return {
    Pages: [...SECTIONS, ...TOOLS, ...DEEPER_PAGES].map(visit),
    Actions: [
      ...TASKS.filter(({ needs }) => !needs || can(actor, needs)).map(visit),
      {
        id: "mode",
        label: `Switch to ${otherMode} mode`,
        icon: <ArrowLeftRight />,
        run: () => chooseMode(otherMode),
      },
      ...THEMES.map(({ value, label, icon }) => ({
        id: value,
        label: `${label} theme`,
        icon,
        run: () => setTheme(value),
      })),
      {
        id: "sign-out",
        label: "Sign out",
        keywords: "log out",
        icon: <LogOut />,
        run: () => run(() => signOut()),
      },
    ],
    Workspaces: workspaces
      .filter(({ id }) => id !== actor.workspaceId)
      .map(({ id, name }) => ({
        id,
        label: name,
        keywords: "switch workspace",
        icon: <Avatar name={name} className="-mx-0.5 size-5" />,
        run: () => run(() => switchWorkspace(id)),
      })),
  };
}
