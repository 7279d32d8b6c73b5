import { ChevronsUpDown, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { useAction } from "@/components/forms/use-action";
import { Button } from "@/components/ui/button";
import { Menu, MenuChoices, MenuLink, MenuSeparator } from "@/components/ui/menu";
import type { JoinedWorkspace } from "@/lib/features/accounts/sessions";
import { switchWorkspace } from "@/lib/edges/dashboard/session-actions";
import { Avatar } from "./avatar";

export function WorkspaceSwitcher({
  current,
  workspaces,
}: {
  current: JoinedWorkspace;
  workspaces: JoinedWorkspace[];
}): ReactNode {
  const { pending, run } = useAction();
  return (
    <Menu
      align="start"
      className="w-64"
      trigger={
        <Button
          variant="ghost"
          pending={pending}
          aria-label={`Workspace: ${current.name}`}
          className="h-9 w-full gap-2 px-2"
        >
          {!pending && <Avatar name={current.name} className="bg-primary text-white" />}
          <span className="text-ink flex-1 truncate text-left text-sm font-semibold">{current.name}</span>
          <ChevronsUpDown />
        </Button>
      }
    >
      <MenuChoices
        label="Workspaces"
        value={current.id}
        options={workspaces.map(({ id, name }) => ({
          value: id,
          label: name,
          icon: <Avatar name={name} className="size-5" />,
        }))}
        onChange={(id) => id !== current.id && run(() => switchWorkspace(id))}
      />
      <MenuSeparator />
      <MenuLink href="/workspaces/new">
        <Plus className="mx-0.5" />
        New workspace
      </MenuLink>
    </Menu>
  );
}
