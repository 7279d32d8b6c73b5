import { z } from "zod";
import { systemActor } from "@/lib/base/access/actor";
import { SCOPES } from "@/lib/base/access/scopes";
import { PLAN_NAMES } from "@/lib/base/config/pricing";
import { inOneTransaction } from "@/lib/base/db/client";
import { creditAmount } from "@/lib/base/input/credits";
import { emailAddress, oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { createKey } from "@/lib/features/keys/create-key";
import { grantCredits } from "@/lib/features/ledger/grant-credits";
import { newId } from "@/lib/base/secrets/random";
import { grantFirstPeriod, insertWorkspace, takeFreeAllowance, workspaceName } from "./create-workspace";

const provisionSchema = z.strictObject({
  name: workspaceName,
  owner: emailAddress,
  plan: oneOf(PLAN_NAMES).default("free"),
  credits: creditAmount.optional(),
});

export interface ProvisionedWorkspace {
  workspace_id: string;
  admin_key: string;
}

/**
 * For the operator's command line: creates a workspace, its owner and a live key with every scope. `credits` replaces
 * the plan's credits.
 */
export async function provisionWorkspace(
  input: z.input<typeof provisionSchema>,
): Promise<ProvisionedWorkspace> {
  const { name, owner: email, plan, credits } = parseInput(provisionSchema, input);
  const actor = systemActor(newId("ws"), "command line");
  return inOneTransaction(async (tx) => {
    await tx.user.createMany({ data: { id: newId("usr"), email }, skipDuplicates: true });
    const owner = await tx.user.findUniqueOrThrow({ where: { email } });
    await insertWorkspace(tx, actor, { name, ownerId: owner.id, plan });

    if (credits) await grantCredits(actor, { credits, reason: "Opening balance" });
    if (credits === undefined && plan === "free") await takeFreeAllowance(tx, actor.workspaceId, owner.id);
    if (credits === undefined && plan !== "free") await grantFirstPeriod(tx, actor.workspaceId, plan);

    const key = await createKey(actor, { name: "Admin key", mode: "live", scopes: [...SCOPES] });
    return { workspace_id: actor.workspaceId, admin_key: key.secret };
  });
}
