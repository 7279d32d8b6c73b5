import { actorIn, systemActor } from "@/lib/base/access/actor";
import { recordAudit } from "@/lib/features/audit/record-audit";
import type { Tx } from "@/lib/base/db/client";
import { reportAccountEvent } from "../report-event";
import type { Person } from "../sessions";

type TwoStepChange =
  | "two_step_enabled"
  | "two_step_disabled"
  | "two_step_reset"
  | "recovery_code_used"
  | "recovery_codes_replaced";

/** Tells the person, who may not be the one who did it, and enters it in the audit log of each of their workspaces. */
export async function announceChange(
  tx: Tx,
  person: Pick<Person, "id" | "email" | "ip" | "userAgent">,
  change: TwoStepChange,
): Promise<void> {
  for (const { id, workspaceId, role } of await tx.membership.findMany({ where: { userId: person.id } })) {
    const actor =
      change === "two_step_reset"
        ? systemActor(workspaceId, "command line")
        : actorIn(person, { id: workspaceId, role });
    await recordAudit(tx, actor, { action: `member.${change}`, targetId: id, targetName: person.email });
  }
  await reportAccountEvent(tx, person, { kind: change, ip: person.ip, userAgent: person.userAgent });
}
