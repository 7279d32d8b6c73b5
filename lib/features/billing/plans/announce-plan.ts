import type { Actor } from "@/lib/base/access/actor";
import type { PlanName } from "@/lib/base/config/pricing";
import type { Tx } from "@/lib/base/db/client";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { sendNotice } from "../alerts/send-alert";
import { PLAN_LABELS } from "../wording";

/** Writes a change of plan to the audit log and tells the owners. */
export async function announcePlan(
  tx: Tx,
  actor: Actor,
  { previous, plan, reason }: { previous: PlanName; plan: PlanName; reason?: string },
): Promise<void> {
  const { workspaceId } = actor;
  await recordAudit(tx, actor, {
    action: "plan.changed",
    targetId: workspaceId,
    before: { plan: previous },
    after: { plan, ...(reason && { reason }) },
  });
  await sendNotice(tx, {
    workspaceId,
    type: "plan.changed",
    severity: "info",
    title: `The plan is now ${PLAN_LABELS[plan]}`,
    body: `It was ${PLAN_LABELS[previous]}. The new limits apply from the next request, and bought credits stay.`,
    facts: reason ? [{ label: "Reason", value: reason }] : [],
    data: { plan, previous_plan: previous },
  });
}
