import { CheckCheck, Inbox } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { FilterBar, FilterSegments } from "@/components/filters/filters";
import { Pagination } from "@/components/filters/pagination";
import { ActionButton } from "@/components/forms/action-button";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { countUnread, listInbox } from "@/lib/features/notifications/inbox";
import { SETTINGS_PATH } from "@/lib/features/notifications/notice";
import { INBOX_DAYS } from "@/lib/features/notifications/prune-notifications";
import { Entry } from "./_components/entry";
import { markAllReadAction } from "./actions";

export const metadata: Metadata = { title: "Inbox" };

const PAGE_SIZE = 20;
const VIEWS = [
  { value: "all", label: "All" },
  { value: "unread", label: "Unread" },
];

function Nothing({ problem, unreadOnly }: { problem?: string; unreadOnly: boolean }): ReactNode {
  if (problem) {
    return (
      <EmptyState
        title="This view cannot be shown"
        action={<ButtonLink href="/inbox">Show the inbox</ButtonLink>}
      >
        {problem}
      </EmptyState>
    );
  }
  return (
    <EmptyState
      icon={unreadOnly ? CheckCheck : Inbox}
      title={unreadOnly ? "Nothing unread" : "No notifications yet"}
      docs="notifications"
    >
      You will hear here when a key is about to expire or has leaked, and when credits run low. To hear in
      Slack too, add a channel in the notification settings.
    </EmptyState>
  );
}

export default async function InboxPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  const { show, cursor } = await readQuery(searchParams);
  const [page, unread] = await Promise.all([
    loadForPage(() => listInbox(actor, { show, cursor, limit: PAGE_SIZE })),
    countUnread(actor),
  ]);
  const { data: entries, next_cursor: nextCursor } = page.ok ? page.value : { data: [], next_cursor: null };
  const [newest] = entries;
  return (
    <>
      <PageHeader
        title="Inbox"
        description={`Alerts from the last ${INBOX_DAYS} days. Marking one as read does not affect other members.`}
        actions={
          <>
            {unread > 0 && newest && !cursor && (
              <ActionButton action={markAllReadAction.bind(null, workspace.id, newest.created_at)}>
                <CheckCheck />
                Mark all as read
              </ActionButton>
            )}
            <ButtonLink href={SETTINGS_PATH}>Notification settings</ButtonLink>
          </>
        }
      />
      <FilterBar>
        <FilterSegments name="show" label="Show" options={VIEWS} defaultValue="all" />
      </FilterBar>
      <Card flush>
        {newest ? (
          <ul aria-label="Notifications" className="divide-y">
            {entries.map((entry) => (
              <Entry key={entry.id} workspaceId={workspace.id} entry={entry} />
            ))}
          </ul>
        ) : (
          <Nothing problem={page.ok ? undefined : page.message} unreadOnly={show === "unread"} />
        )}
      </Card>
      <Pagination nextCursor={nextCursor} />
      <AutoRefresh seconds={30} />
    </>
  );
}
