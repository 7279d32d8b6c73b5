import { Ellipsis, LogOut, UserRound } from "lucide-react";
import { useTheme } from "next-themes";
import type { ReactNode } from "react";
import { capitalize } from "@/components/format";
import { useAction } from "@/components/forms/use-action";
import { Button } from "@/components/ui/button";
import { Menu, MenuChoices, MenuItem, MenuLink, MenuSeparator } from "@/components/ui/menu";
import type { Role } from "@/lib/base/access/actor";
import { signOut } from "@/lib/edges/dashboard/session-actions";
import { Avatar } from "./avatar";
import { THEMES } from "./themes";

export function UserMenu({
  name,
  email,
  role,
}: {
  name: string | null;
  email: string;
  role: Role;
}): ReactNode {
  const { theme, setTheme } = useTheme();
  const { run } = useAction();
  return (
    <Menu
      align="start"
      className="w-54"
      trigger={
        <Button variant="ghost" className="h-11 w-full gap-2 px-2">
          <Avatar name={name ?? email} className="rounded-full" />
          <span className="sr-only">Account menu:</span>
          <span className="min-w-0 flex-1 text-left">
            <span className="text-ink block truncate leading-4">{name ?? email}</span>
            <span className="block text-xs font-normal">{capitalize(role)}</span>
          </span>
          <Ellipsis />
        </Button>
      }
    >
      <MenuLink href="/account">
        <UserRound />
        Account
      </MenuLink>
      <MenuSeparator />
      <MenuChoices label="Theme" value={theme} options={THEMES} onChange={setTheme} />
      <MenuSeparator />
      <MenuItem onSelect={() => run(() => signOut())}>
        <LogOut />
        Sign out
      </MenuItem>
    </Menu>
  );
}
