import type { Permission } from "@/lib/base/access/permissions";

export type Outlet = "inbox" | "mail" | "slack" | "webhook";

export interface EventRule {
  label: string;
  outlets: readonly Outlet[];
  /** What a member needs, beyond `notifications.read`, to see it in the inbox. */
  permission?: Permission;
  /** Its mail is sent before any other that waits, as is that of every critical notice. */
  security?: true;
}

export const TEST_EVENT = "notification.test";

const EVERYWHERE = ["inbox", "mail", "slack", "webhook"] as const;

const RULES = {
  "key.created": { label: "A key is created", outlets: ["webhook"] },
  "key.rotated": { label: "A key is rotated", outlets: ["webhook"] },
  "key.revoked": { label: "A key is revoked", outlets: ["webhook"] },
  "key.expiring": { label: "A key is about to expire", outlets: EVERYWHERE },
  "key.expired": { label: "A key has expired", outlets: EVERYWHERE },
  "key.leaked": { label: "A key has leaked", outlets: EVERYWHERE, security: true },
  "key.disabled": { label: "A key is disabled automatically", outlets: EVERYWHERE, security: true },
  "key.admin_granted": { label: "A key gives out the admin scope", outlets: EVERYWHERE, security: true },
  "key.revocation_requested": {
    label: "A member asks for a key to be revoked",
    outlets: EVERYWHERE,
    security: true,
  },
  "rotation.started": { label: "An automatic rotation starts", outlets: EVERYWHERE },
  "rotation.finished": { label: "An automatic rotation finishes", outlets: EVERYWHERE },
  "rotation.stalled": { label: "A rotation needs attention", outlets: EVERYWHERE },
  "destination.changed": {
    label: "A key's destination is added, changed or removed",
    outlets: EVERYWHERE,
    security: true,
  },
  "destination.failing": { label: "A key's destination stops working", outlets: EVERYWHERE },
  "monitor.firing": { label: "A monitor fires", outlets: EVERYWHERE },
  "monitor.resolved": { label: "A monitor recovers", outlets: EVERYWHERE },
  "budget.warning": { label: "A budget is 80% used", outlets: EVERYWHERE },
  "budget.reached": { label: "A budget is reached", outlets: EVERYWHERE },
  "balance.low": { label: "Credits run low", outlets: EVERYWHERE },
  "balance.empty": { label: "Credits run out", outlets: EVERYWHERE },
  "payment.succeeded": { label: "A payment succeeds", outlets: EVERYWHERE, permission: "invoices.read" },
  "payment.failed": { label: "A payment fails", outlets: EVERYWHERE, permission: "invoices.read" },
  "payment.reversed": { label: "A payment is reversed", outlets: EVERYWHERE, permission: "invoices.read" },
  "plan.changed": { label: "The plan changes", outlets: EVERYWHERE },
  "credits.granted": { label: "The operator adds credits", outlets: EVERYWHERE },
  "workspace.suspended": { label: "The workspace is suspended", outlets: EVERYWHERE },
  "workspace.resumed": { label: "The workspace is resumed", outlets: EVERYWHERE },
  "job.completed": { label: "A job finishes", outlets: ["inbox", "webhook"] },
  "member.removed": { label: "A member is removed", outlets: EVERYWHERE, security: true },
  "channel.disabled": {
    label: "A channel stops working",
    outlets: EVERYWHERE,
    permission: "notifications.manage",
  },
  // Nobody subscribes to this. It goes only to the channel that is being tested.
  [TEST_EVENT]: { label: "A test", outlets: [] },
} as const satisfies Record<string, EventRule>;

export type EventType = keyof typeof RULES;
export const EVENTS: Record<EventType, EventRule> = RULES;

export function eventsFor(outlet: Outlet): EventType[] {
  return (Object.keys(EVENTS) as EventType[]).filter((type) => EVENTS[type].outlets.includes(outlet));
}
