import { z } from "zod";
import type { Tx } from "@/lib/base/db/client";
import type { ApiKey, KeyDestination } from "@/lib/base/db/generated/client";
import { DESTINATION_KINDS, nameOf, type DestinationKind } from "@/lib/features/destinations/kinds";
import { destinationsOf, PAUSE_EXPLANATIONS, whyPaused } from "@/lib/features/destinations/load-destinations";
import { revokedAt } from "@/lib/features/keys/key-status";
import { callerSchema, toCallerView } from "./judge-callers";
import { loadLine, successorsOf } from "./key-line";
import { readCallers } from "./read-callers";

const deliverySchema = z.object({
  kind: z.enum(DESTINATION_KINDS),
  place: z.string(),
  status: z.enum(["delivered", "pending", "failed", "paused", "not_delivered"]),
  delivered_at: z.iso.datetime().nullable(),
  problem: z.string().nullable().describe("Why it is paused, or why the last attempt failed."),
});
type Delivery = z.output<typeof deliverySchema>;

export const recoverySchema = z.object({
  deliveries: z
    .array(deliverySchema)
    .describe("For each of the key's destinations, whether a replacement reached it."),
  callers: z
    .array(callerSchema)
    .describe("Those that used the key before it was published, and whether they have moved."),
  callers_incomplete: z.boolean(),
});
export type Recovery = z.output<typeof recoverySchema>;

async function readDelivery(tx: Tx, destination: KeyDestination, newKeyIds: string[]): Promise<Delivery> {
  const deliveries = await tx.secretDelivery.findMany({
    where: { destinationId: destination.id, keyId: { in: newKeyIds } },
    orderBy: { createdAt: "asc" },
  });
  const where = { kind: destination.kind as DestinationKind, place: destination.place };
  const deliveredAt = deliveries.find((delivery) => delivery.deliveredAt)?.deliveredAt;
  if (deliveredAt || newKeyIds.includes(destination.heldKeyId)) {
    return { ...where, status: "delivered", delivered_at: deliveredAt?.toISOString() ?? null, problem: null };
  }
  const paused = await whyPaused(tx, destination);
  if (paused) return { ...where, status: "paused", delivered_at: null, problem: PAUSE_EXPLANATIONS[paused] };
  const { status, problem = null } = deliveries.at(-1) ?? {};
  return {
    ...where,
    status: status === "pending" || status === "failed" ? status : "not_delivered",
    delivered_at: null,
    problem,
  };
}

async function readDeliveries(tx: Tx, leaked: ApiKey, line: ApiKey[]): Promise<Delivery[]> {
  // A rotation that was undone before the leak delivered nothing that helps.
  const leakedAt = revokedAt(leaked) ?? new Date();
  const newKeys = successorsOf(line, leaked.id).filter((key) => (revokedAt(key) ?? leakedAt) >= leakedAt);
  const deliveries: Delivery[] = [];
  for (const destination of await destinationsOf(tx, leaked)) {
    deliveries.push(
      await readDelivery(
        tx,
        destination,
        newKeys.map(({ id }) => id),
      ),
    );
  }
  return deliveries;
}

/** Where a leaked key's replacement went, and who has picked it up. `publishedAt` is null if no source says. */
export async function readRecovery(
  tx: Tx,
  workspaceId: string,
  keyId: string,
  publishedAt: Date | null,
): Promise<Recovery> {
  const leaked = await tx.apiKey.findFirstOrThrow({ where: { id: keyId, workspaceId } });
  const line = await loadLine(tx, leaked);
  const { callers, isIncomplete } = await readCallers(tx, line, leaked, revokedAt(leaked) ?? new Date());
  // Whoever first called after the key was published may have found it there. Only its owners have the new key.
  const known = callers.filter(
    ({ knownSince, last_used_new_key_at: usedNewKey }) =>
      !publishedAt || knownSince < publishedAt.getTime() || usedNewKey,
  );
  return {
    deliveries: await readDeliveries(tx, leaked, line),
    callers: known.map(toCallerView),
    callers_incomplete: isIncomplete,
  };
}

/** What a leak's alert says of the key's destinations, in place of asking for a claim. Null if they play no part. */
export async function describeDeliveries(
  tx: Tx,
  leaked: ApiKey,
  replacementId: string,
): Promise<{ title: string; next: string; action: string } | null> {
  const deliveries = await readDeliveries(tx, leaked, await loadLine(tx, leaked));
  const paused = deliveries.filter(({ status }) => status === "paused");
  const going = deliveries.filter(({ status }) => status === "pending" || status === "delivered");
  if (paused.length + going.length === 0) return null;
  const reasons = [...new Set(paused.map(({ problem }) => problem))].join(" ");
  if (going.length === 0) {
    return {
      title: "leaked and was revoked, and nothing was delivered",
      next: `It no longer works, and we delivered no replacement to its destinations. ${reasons}\n\nCheck who and what can read them. Then resume them on the key's page and deliver the replacement, ${replacementId}, or reveal its secret yourself.`,
      action: "Review the leak",
    };
  }
  const sentences = [
    `It no longer works. Its replacement, ${replacementId}, goes automatically to ${going.map(nameOf).join("; ")}.`,
    "A running program recovers when it reads its secret again. We will tell you if a delivery fails.",
    paused.length > 0 && `Nothing goes to ${paused.map(nameOf).join("; ")}. ${reasons}`,
  ];
  return {
    title: "leaked and was replaced",
    next: sentences.filter(Boolean).join(" "),
    action: "See who has the new key",
  };
}
