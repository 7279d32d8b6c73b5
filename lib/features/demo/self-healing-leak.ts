import { db } from "@/lib/base/db/client";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { newId } from "@/lib/base/secrets/random";
import { deliverSecret } from "@/lib/features/destinations/deliver-secret";
import { inLine } from "@/lib/features/destinations/load-destinations";
import { sealCredentials } from "@/lib/features/destinations/sealed-values";
import { sample } from "@/lib/features/destinations/services/sample";
import { resolveLeak } from "@/lib/features/leaks/incidents/handle-leak";
import { respondToLeak } from "@/lib/features/leaks/incidents/respond-to-leak";
import { setSchedule } from "@/lib/features/rotation/schedule";
import type { Cast } from "./first-months";
import type { Timeline } from "./timeline";

async function addSampleDestination({ owner, storefront }: Cast): Promise<string> {
  const key = await db().apiKey.findUniqueOrThrow({ where: { id: storefront.key.id } });
  const id = newId("dst");
  await db().keyDestination.create({
    data: {
      id,
      ...inLine(key),
      kind: "vault",
      settings: { sample: "true" },
      place: sample.describe({}),
      sealedCredentials: sealCredentials(id, {}),
      heldKeyId: key.id,
      approvedById: owner.userId,
      checkedAt: new Date(),
    },
  });
  return id;
}

/** The storefront's key is pushed to GitHub. Its replacement is delivered, and the servers carry on before anyone looks. */
export async function playSelfHealingLeak(timeline: Timeline, cast: Cast): Promise<void> {
  const { owner, storefront } = cast;
  await timeline.runUntil({ days: 6, hours: 5 });
  const destinationId = await addSampleDestination(cast);
  await setSchedule(owner, storefront.key.id, { schedule: "365_days" });

  await timeline.runUntil({ days: 5, hours: 11 });
  await respondToLeak(sha256Hex(storefront.key.secret), {
    source: "github",
    foundBy: "partner_alert",
    title: "example/storefront",
    path: "deploy/production.env",
    line: 4,
    publishedAt: new Date(Date.now() - 40_000).toISOString(),
  });
  await deliverSecret(destinationId);
  const leak = await db().leak.findUniqueOrThrow({ where: { keyId: storefront.key.id } });
  timeline.add({ ...storefront, key: { id: leak.replacementKeyId as string, mode: "live" } });
  storefront.perHour = 0;

  await timeline.runUntil({ days: 5, hours: 5 });
  await resolveLeak(owner, leak.id);
}
