import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { Pagination } from "@/components/filters/pagination";
import { capitalize } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Table, type Column } from "@/components/ui/table";
import { can } from "@/lib/base/access/permissions";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { MAX_PAGE_SIZE } from "@/lib/base/input/paging";
import { listInvitations } from "@/lib/features/workspaces/invitations";
import { INVITATION_DAYS } from "@/lib/features/workspaces/invite-members";
import { countKeysByCreator, listKeysOfFormerMembers } from "@/lib/features/workspaces/keys-left-behind";
import { listMembers } from "@/lib/features/workspaces/list-members";
import type { MemberView } from "@/lib/features/workspaces/member-view";
import { NameWorkspace } from "../../account/_components/name-workspace";
import { InvitationsCard } from "./_components/invitations-card";
import { InviteDialog } from "./_components/invite-dialog";
import { LeftKeysCard } from "./_components/left-keys-card";
import { MemberMenu } from "./_components/member-menu";

export const metadata: Metadata = { title: "Members" };

function memberColumns(ownUserId: string): Column<MemberView>[] {
  return [
    {
      header: "Member",
      grow: true,
      cell: ({ name, email, user_id }) => (
        <>
          <span className="flex items-center gap-2">
            <span className="truncate font-medium">{name ?? email}</span>
            {user_id === ownUserId && <Badge>You</Badge>}
          </span>
          {name && <span className="text-muted block truncate text-xs">{email}</span>}
        </>
      ),
    },
    { header: "Role", cell: ({ role }) => capitalize(role) },
    {
      header: "Two-step",
      hideBelow: "sm",
      cell: ({ two_step }) => (
        <Badge dot tone={two_step ? "success" : "neutral"}>
          {two_step ? "On" : "Off"}
        </Badge>
      ),
    },
    {
      header: "Joined",
      hideBelow: "md",
      className: "text-muted",
      cell: (row) => <RelativeTime value={row.created_at} />,
    },
  ];
}

export default async function MembersPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  const { cursor } = await readQuery(searchParams);
  const canManage = can(actor, "members.manage");
  const [members, invitations, leftKeys, keyCounts] = await Promise.all([
    loadForPage(() => listMembers(actor, { cursor })),
    listInvitations(actor, { limit: MAX_PAGE_SIZE }),
    canManage ? listKeysOfFormerMembers(actor) : [],
    canManage ? countKeysByCreator(actor) : null,
  ]);
  // Only a damaged cursor can fail.
  if (!members.ok) redirect("/settings/members");

  const columns = memberColumns(actor.userId);
  if (keyCounts) {
    columns.push({
      header: "Actions",
      hideHeader: true,
      className: "py-1",
      cell: (member) => (
        <MemberMenu
          workspaceId={workspace.id}
          member={member}
          isSelf={member.user_id === actor.userId}
          keyCount={keyCounts.get(member.user_id) ?? 0}
        />
      ),
    });
  }
  return (
    <>
      <NameWorkspace />
      {leftKeys.length > 0 && <LeftKeysCard workspaceId={workspace.id} keys={leftKeys} />}
      <Card
        title="Members"
        description={
          canManage
            ? "Owners manage the workspace, developers create keys, and viewers have read-only access."
            : "Only an owner can invite or change members."
        }
        actions={canManage && <InviteDialog workspaceId={workspace.id} days={INVITATION_DAYS} />}
        flush
      >
        <Table label="Members" columns={columns} rows={members.value.data} rowKey={({ id }) => id} />
      </Card>
      <Pagination nextCursor={members.value.next_cursor} />
      {invitations.data.length > 0 && (
        <InvitationsCard workspaceId={workspace.id} invitations={invitations.data} canManage={canManage} />
      )}
    </>
  );
}
