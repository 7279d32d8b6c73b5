import { db } from "@/lib/base/db/client";

/** A budget that is renewed each period, and keeps what a quiet period leaves over for a busy one. */
export interface SavedBudget {
  id: string;
  perPeriod: number;
  periodSeconds: number;
  /** The most that it can hold. */
  capacity: number;
}

/** Spends one request, across all processes. Returns 0, or the seconds until there is one to spend. */
export async function spendFromBudget({
  id,
  perPeriod,
  periodSeconds,
  capacity,
}: SavedBudget): Promise<number> {
  const [{ remaining, wait }] = await db().$queryRaw<[{ remaining: number; wait: number }]>`
    INSERT INTO leak_budgets AS b (id, remaining, renews_at)
    VALUES (${id}, ${perPeriod}::int - 1, now() + make_interval(secs => ${periodSeconds}::int))
    ON CONFLICT (id) DO UPDATE SET (remaining, renews_at) = (
      SELECT least(greatest(b.remaining, 0) + periods * ${perPeriod}::int, ${capacity}::int) - 1,
             b.renews_at + make_interval(secs => periods * ${periodSeconds}::int)
      FROM (SELECT greatest(floor(extract(epoch FROM now() - b.renews_at) / ${periodSeconds}::int) + 1, 0) AS periods) due)
    RETURNING remaining, ceil(extract(epoch FROM renews_at - now()))::int AS wait`;
  return remaining >= 0 ? 0 : Math.max(wait, 1);
}

/** What is left over now, on top of the next renewal. */
export async function savedInBudget({ id }: SavedBudget): Promise<number> {
  return Math.max(0, (await db().leakBudget.findUnique({ where: { id } }))?.remaining ?? 0);
}
