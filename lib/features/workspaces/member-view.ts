import { z } from "zod";
import { ROLES, type Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";

export const memberSchema = z
  .object({
    id: z.string(),
    user_id: z.string(),
    email: z.string(),
    name: z.string().nullable(),
    role: z.enum(ROLES),
    two_step: z.boolean(),
    created_at: z.iso.datetime(),
  })
  .meta({ id: "Member" });

export type MemberView = z.output<typeof memberSchema>;

export const WITH_USER = { user: { include: { twoStep: { select: { confirmedAt: true } } } } } as const;

export function toMemberView(
  membership: Prisma.MembershipGetPayload<{ include: typeof WITH_USER }>,
): MemberView {
  const { id, role, createdAt, user } = membership;
  return {
    id,
    user_id: user.id,
    email: user.email,
    name: user.name,
    role,
    two_step: Boolean(user.twoStep?.confirmedAt),
    created_at: createdAt.toISOString(),
  };
}

export async function findMember(
  tx: Tx,
  { workspaceId }: Actor,
  which: { id: string } | { userId: string },
): Promise<MemberView> {
  const membership = await tx.membership.findFirst({ where: { ...which, workspaceId }, include: WITH_USER });
  if (!membership) throw notFound("member");
  return toMemberView(membership);
}
