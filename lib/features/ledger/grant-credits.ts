import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { transaction } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import { creditAmount } from "@/lib/base/input/credits";
import { lineOfText } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { postEntry } from "./post-entry";
import { readWallet } from "./wallet";

const grantSchema = z.strictObject({
  credits: creditAmount.refine((credits) => credits > 0, "Grant at least 1 credit."),
  reason: lineOfText(200),
});

export interface GrantView {
  workspace_id: string;
  credits: number;
  balance: number;
}

/** Adds credits that never lapse. Only the operator may. */
export async function grantCredits(actor: Actor, input: z.input<typeof grantSchema>): Promise<GrantView> {
  authorize(actor, "credits.grant");
  const { credits, reason } = parseInput(grantSchema, input);
  const { workspaceId } = actor;
  return transaction(async (tx) => {
    if (!(await tx.workspace.count({ where: { id: workspaceId, deletedAt: null } })))
      throw notFound("workspace");
    await postEntry(tx, { workspaceId, kind: "grant", credits, description: reason });
    const { balance } = await readWallet(tx, workspaceId);
    await recordAudit(tx, actor, {
      action: "credits.granted",
      targetId: workspaceId,
      before: { balance: balance - credits },
      after: { balance, reason },
    });
    return { workspace_id: workspaceId, credits, balance };
  });
}
