import { systemActor } from "@/lib/base/access/actor";
import { SCOPES } from "@/lib/base/access/scopes";
import { db } from "@/lib/base/db/client";
import { createKey } from "@/lib/features/keys/create-key";
import { readWallet } from "@/lib/features/ledger/wallet";
import { newId } from "@/lib/base/secrets/random";
import { provisionWorkspace } from "@/lib/features/workspaces/provision-workspace";

export function uniqueEmail(role = "owner") {
  return `${newId(role).toLowerCase()}@example.com`;
}

/** A workspace with an owner and an admin key. By default it has no rate limit to get in a test's way. */
export async function makeWorkspace({
  name = "Example",
  plan = "enterprise",
  credits = 1000,
  email = uniqueEmail(),
} = {}) {
  const { workspace_id: id, admin_key: adminKey } = await provisionWorkspace({
    name,
    owner: email,
    plan,
    credits,
  });
  const { id: userId } = await db().user.findUniqueOrThrow({ where: { email } });
  const owner = { kind: "user", workspaceId: id, userId, email, role: "owner", ip: "203.0.113.1" } as const;
  return { id, adminKey, owner, system: systemActor(id, "test") };
}

/** Adds a new person to the workspace and returns them as an actor. */
export async function makeMember(workspace, role) {
  const user = await db().user.create({ data: { id: newId("usr"), email: uniqueEmail(role) } });
  await db().membership.create({
    data: { id: newId("mem"), workspaceId: workspace.id, userId: user.id, role },
  });
  return { ...workspace.owner, userId: user.id, email: user.email, role };
}

/** A live key with every scope unless `fields` says otherwise. Its token is `secret`. */
export function makeKey(workspace, fields = {}) {
  return createKey(workspace.owner, { name: "Example key", mode: "live", scopes: [...SCOPES], ...fields });
}

export async function balanceOf(workspace) {
  return (await readWallet(db(), workspace.id)).balance;
}
