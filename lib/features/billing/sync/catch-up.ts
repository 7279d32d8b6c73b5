import { db, transaction } from "@/lib/base/db/client";
import { HOUR_MS } from "@/lib/base/time/durations";
import { explainingStripe, stripe } from "../stripe/client";
import { fromUnix, toUnix, WHOLE_PAGES } from "../stripe/objects";
import { queueOnce, syncCustomerTask } from "../tasks";
import { workspaceChangedBy } from "../webhook/event-kinds";

/** Stripe's list may show an event a little after the time that it carries. */
const OVERLAP_MS = HOUR_MS / 6;
/** Longer than the three days for which Stripe sends an event again. */
const REMEMBER_MS = 96 * HOUR_MS;
/** Shorter than the ten days for which a link to an invoice is sure to work. */
const FULL_SYNC_EVERY_MS = 7 * 24 * HOUR_MS;
const FULL_SYNCS_PER_RUN = 1000;
/** Stripe charges a renewal an hour or two after its period ends. */
const RENEWAL_TAKES_MS = 3 * HOUR_MS;

/** Where the last run stopped. Before the first, nothing older than the oldest full sync can have been missed. */
async function readingStart(): Promise<Date> {
  const listed = await db().stripeEvent.aggregate({ where: { listed: true }, _max: { createdAt: true } });
  if (listed._max.createdAt) return listed._max.createdAt;
  return (
    (await db().billingAccount.aggregate({ _min: { fullySyncedAt: true } }))._min.fullySyncedAt ?? new Date()
  );
}

async function queueMissedEvents(): Promise<number> {
  const from = new Date((await readingStart()).getTime() - OVERLAP_MS);
  const handled = await db().stripeEvent.findMany({
    where: { createdAt: { gte: from } },
    select: { id: true },
  });
  const handledIds = new Set(handled.map(({ id }) => id));
  const seen: { id: string; createdAt: Date }[] = [];
  const behind = new Set<string>();
  // Unfiltered, because we listen to more types than the list can filter by.
  for await (const event of stripe().events.list({ created: { gte: toUnix(from) }, ...WHOLE_PAGES })) {
    seen.push({ id: event.id, createdAt: fromUnix(event.created) });
    const changed = handledIds.has(event.id) ? null : await workspaceChangedBy(event);
    if (changed) behind.add(changed.workspaceId);
  }
  const [newest] = seen;
  if (!newest) return 0;
  await transaction(async (tx) => {
    for (const workspaceId of behind) await queueOnce(tx, syncCustomerTask, workspaceId);
    await tx.stripeEvent.createMany({ data: seen, skipDuplicates: true });
    await tx.stripeEvent.update({ where: { id: newest.id }, data: { listed: true } });
    const forgotten = new Date(newest.createdAt.getTime() - REMEMBER_MS);
    await tx.stripeEvent.deleteMany({ where: { createdAt: { lt: forgotten } } });
  });
  return behind.size;
}

/** Covers what the event list cannot: it reaches back only 30 days, and links to invoices expire. */
async function queueStaleCustomers(): Promise<number> {
  const stale = await db().billingAccount.findMany({
    where: {
      customerId: { not: null },
      OR: [{ fullySyncedAt: null }, { fullySyncedAt: { lt: new Date(Date.now() - FULL_SYNC_EVERY_MS) } }],
    },
    orderBy: { fullySyncedAt: { sort: "asc", nulls: "last" } },
    take: FULL_SYNCS_PER_RUN,
  });
  for (const { workspaceId } of stale) await queueOnce(db(), syncCustomerTask, workspaceId);
  return stale.length;
}

/** Queues a sync of each customer who has an event that never reached us, or who has not had a full one lately. */
export async function catchUpWithStripe(): Promise<{ behind: number; stale: number }> {
  const anyCustomer = await db().billingAccount.findFirst({ where: { customerId: { not: null } } });
  if (!anyCustomer) return { behind: 0, stale: 0 };
  return { behind: await explainingStripe(queueMissedEvents), stale: await queueStaleCustomers() };
}

/** True while someone is waiting on Stripe: a payment is under way, or a subscription is just renewing. */
export async function isAnythingPending(): Promise<boolean> {
  if (await db().payment.findFirst({ where: { status: { in: ["open", "processing"] } } })) return true;
  const renewing = await db().planPeriod.findFirst({
    where: { unusedCredits: null, endsAt: { gt: new Date(Date.now() - RENEWAL_TAKES_MS), lte: new Date() } },
  });
  return renewing !== null;
}
