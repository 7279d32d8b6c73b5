import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { parseInput } from "@/lib/base/input/parse-input";
import { changedFields, recordAudit } from "@/lib/features/audit/record-audit";
import { dayCount } from "@/lib/features/keys/key-fields";
import { readKeyRules, type KeyRules } from "@/lib/features/keys/key-rules";
import { teamTransaction } from "./team-transaction";

export const updateKeyRulesSchema = z.strictObject({
  max_lifetime_days: dayCount.nullish().describe("The longest lifetime of a new live key. null is no limit."),
  require_spending_limit: z
    .boolean()
    .optional()
    .describe("Whether a new live key needs a budget or a credit ceiling."),
});
export type UpdateKeyRulesInput = z.input<typeof updateKeyRulesSchema>;

/** Changes only the rules given. No existing key is changed or stopped. */
export async function updateKeyRules(actor: Actor, input: UpdateKeyRulesInput): Promise<KeyRules> {
  authorize(actor, "workspace.update");
  const changes = parseInput(updateKeyRulesSchema, input);
  const { workspaceId } = actor;
  return teamTransaction(actor, "workspace.update", async (tx) => {
    const before = await readKeyRules(tx, workspaceId);
    const { name } = await tx.workspace.update({
      where: { id: workspaceId },
      data: {
        maxKeyLifetimeDays: changes.max_lifetime_days,
        requireSpendingLimit: changes.require_spending_limit,
      },
    });
    const after = await readKeyRules(tx, workspaceId);
    const change = changedFields(before, after);
    if (change)
      await recordAudit(tx, actor, {
        action: "key_rules.updated",
        targetId: workspaceId,
        targetName: name,
        ...change,
      });
    return after;
  });
}
