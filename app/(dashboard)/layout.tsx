import type { ReactNode } from "react";
import { KeyRevealer } from "@/components/keys/reveal-key";
import { TabChoices } from "@/components/tab-choices";
import { serverSettings } from "@/lib/base/config/server";
import { MODE_COOKIE, WORKSPACE_COOKIE } from "@/lib/edges/dashboard/cookies";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { countUnread } from "@/lib/features/notifications/inbox";
import { isOperator } from "@/lib/features/operator/operator";
import { Banners } from "./_shell/banners";
import { CommandPalette } from "./_shell/command-palette";
import { currentSuspension } from "./_shell/current-suspension";
import { InboxBell } from "./_shell/inbox-bell";
import { ModeSwitch } from "./_shell/mode-switch";
import { PhoneNavigation } from "./_shell/phone-navigation";
import { RefreshOnBack } from "./_shell/refresh-on-back";
import { Sidebar } from "./_shell/sidebar";
import { SuspensionNotice } from "./_shell/suspension-notice";

export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { actor, user, workspace, mode } = await requireMember();
  const [unread, suspension] = await Promise.all([countUnread(actor), currentSuspension()]);
  const sidebar = (
    <Sidebar
      name={user.name}
      email={user.email}
      workspace={workspace}
      workspaces={user.workspaces}
      isOperator={isOperator(user)}
    />
  );
  return (
    <TabChoices cookies={{ [WORKSPACE_COOKIE]: workspace.id, [MODE_COOKIE]: mode }}>
      <a
        href="#content"
        className="bg-surface shadow-raised fixed top-2 left-2 z-50 rounded-md px-3 py-2 font-medium not-focus:-translate-y-24"
      >
        Skip to content
      </a>
      <aside aria-label="Sidebar" className="bg-surface fixed inset-y-0 left-0 w-58 border-r max-lg:hidden">
        {sidebar}
      </aside>
      <div className="lg:pl-58">
        <header className="bg-surface sticky top-0 z-30 border-b">
          <div className="mx-auto flex h-13 max-w-300 items-center gap-2 px-4 sm:px-8">
            <PhoneNavigation>{sidebar}</PhoneNavigation>
            <span className="min-w-0 flex-1 truncate font-medium lg:hidden">{workspace.name}</span>
            <CommandPalette actor={actor} mode={mode} workspaces={user.workspaces} />
            <ModeSwitch mode={mode} />
            <InboxBell inbox={{ workspaceId: workspace.id, unread }} />
          </div>
          <Banners mode={mode} isSample={workspace.is_sample} />
        </header>
        <KeyRevealer apiUrl={serverSettings().APP_URL}>
          {/* The key drops whatever was typed for one workspace when another is chosen. */}
          <main
            key={workspace.id}
            id="content"
            tabIndex={-1}
            className="mx-auto max-w-300 space-y-5 px-4 pt-6 pb-16 outline-none sm:px-8 sm:pt-8"
          >
            {suspension && <SuspensionNotice suspension={suspension} />}
            {children}
          </main>
        </KeyRevealer>
      </div>
      <RefreshOnBack />
    </TabChoices>
  );
}
