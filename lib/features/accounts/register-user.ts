import { db } from "@/lib/base/db/client";
import type { User } from "@/lib/base/db/generated/client";
import { emailAddress } from "@/lib/base/input/fields";
import { newId } from "@/lib/base/secrets/random";
import { listInvitationsTo } from "@/lib/features/workspaces/answer-invitation";
import { createWorkspace } from "@/lib/features/workspaces/create-workspace";
import { FIRST_WORKSPACE_NAME } from "./first-workspace";
import { personName } from "./profile";

/** A first sign-in with a verified address. It comes with a workspace, unless an invitation to one is waiting. */
export async function registerUser(address: string, givenName: unknown, ip: string | null): Promise<User> {
  const email = emailAddress.parse(address);
  const { count } = await db().user.createMany({
    data: { id: newId("usr"), email, name: personName.safeParse(givenName).data, emailVerified: new Date() },
    // Two first sign-ins can race; only the one that writes the row makes a workspace.
    skipDuplicates: true,
  });
  const user = await db().user.findUniqueOrThrow({ where: { email } });
  if (count === 1 && (await listInvitationsTo(email)).length === 0) {
    await createWorkspace({ userId: user.id, email, ip }, { name: FIRST_WORKSPACE_NAME });
  }
  return user;
}
