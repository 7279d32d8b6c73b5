import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { afterCursor, NEWEST_FIRST, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { findMember, toMemberView, WITH_USER, type MemberView } from "./member-view";
import { readId } from "./read-id";

export const pagingInput = z.strictObject(pagingFields);

export async function listMembers(actor: Actor, input: unknown = {}): Promise<Page<MemberView>> {
  authorize(actor, "members.read");
  const { limit, cursor } = parseInput(pagingInput, input);
  const memberships = await db().membership.findMany({
    where: { workspaceId: actor.workspaceId, ...afterCursor(cursor) },
    include: WITH_USER,
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  return toPage(memberships, limit, toMemberView);
}

export async function getMember(actor: Actor, id: string): Promise<MemberView> {
  authorize(actor, "members.read");
  return findMember(db(), actor, { id: readId(id, "member") });
}

export async function countMembersWithoutTwoStep(actor: Actor): Promise<number> {
  authorize(actor, "members.read");
  return db().membership.count({
    where: { workspaceId: actor.workspaceId, NOT: { user: { twoStep: { confirmedAt: { not: null } } } } },
  });
}

export async function countOwners(actor: Actor): Promise<number> {
  authorize(actor, "members.read");
  return db().membership.count({ where: { workspaceId: actor.workspaceId, role: "owner" } });
}
