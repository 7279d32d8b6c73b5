import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Leak } from "@/lib/base/db/generated/client";
import { keySchema } from "@/lib/features/keys/key-view";
import { descendantIds } from "@/lib/features/keys/lineage";
import { describeFamily, keyFamilySchema, type Family } from "@/lib/features/workspaces/key-family";
import { planContainment, type ContainmentPlan } from "./contain-leak";
import { leakChangeSchema, readLeakChanges } from "./leak-changes";
import { STOP_REASONS, type TracedKey } from "./trace-exposure";

const relativeSchema = keySchema.extend({
  made_while_exposed: z.boolean(),
  made_from_ip: z.string().nullable().describe("Set for a key made while the leaked key was exposed."),
  stop_reason: z.enum(STOP_REASONS).nullable().describe("Why containment disables it, if it does."),
});

export const containmentSchema = z.object({
  contained_at: z.iso.datetime().nullable().describe("Null while containment waits for an owner."),
  waiting_count: z.int().describe("Keys and invitations that containment has yet to stop."),
  stopped_count: z.int().describe("Keys and invitations that it has stopped."),
  restorable_key_count: z
    .int()
    .describe("Keys still disabled only because of the address they were made from."),
  family: keyFamilySchema
    .extend({ keys: z.array(relativeSchema) })
    .describe("Every key that the leaked key made, at any time, directly or through other keys."),
  change_count: z.int(),
  changes: z
    .array(leakChangeSchema)
    .describe("Up to 100 other changes that these keys made while it was exposed."),
});
export type Containment = z.output<typeof containmentSchema>;

/** The leaked key's descendants, and the keys made by any key that they gave `admin` to. */
export async function familyOfLeak(tx: Tx, { exposure, keys }: ContainmentPlan): Promise<Family> {
  const descendants = await descendantIds(tx, exposure.workspaceId, exposure.keyId);
  const made = keys.filter(({ how }) => how === "made").map(({ id }) => id);
  return { source: exposure.keyId, keyIds: [...new Set([...descendants, ...made])] };
}

export function restorableKeys({ keys, stopped }: ContainmentPlan): TracedKey[] {
  return keys.filter(
    (key) => key.reason === "new_address" && key.state === "disabled" && stopped.has(key.id),
  );
}

export async function readContainment(tx: Tx, actor: Actor, leak: Leak): Promise<Containment> {
  const plan = await planContainment(tx, leak);
  const family = await describeFamily(tx, actor, await familyOfLeak(tx, plan));
  const made = new Map(plan.keys.filter(({ how }) => how === "made").map((key) => [key.id, key]));
  const keys = family.keys.map((key) => ({
    ...key,
    made_while_exposed: made.has(key.id),
    made_from_ip: made.get(key.id)?.ip ?? null,
    stop_reason: made.get(key.id)?.reason ?? null,
  }));
  return {
    contained_at: leak.containedAt?.toISOString() ?? null,
    waiting_count: leak.containedAt
      ? 0
      : plan.toDisable.length + plan.toDemote.length + plan.toWithdraw.length,
    stopped_count: plan.stopped.size,
    restorable_key_count: restorableKeys(plan).length,
    family: { ...family, keys },
    ...(await readLeakChanges(tx, leak, plan)),
  };
}
