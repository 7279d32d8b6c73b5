import { log } from "@/lib/base/log/logger";

export interface Tally {
  done: number;
  failed: number;
}

/** Counts the items for which `work` is true. One key's failure must not hold up every other workspace's rotation. */
export async function forEachAlone<Item>(
  items: Item[],
  work: (item: Item) => Promise<boolean>,
): Promise<Tally> {
  const tally = { done: 0, failed: 0 };
  for (const item of items) {
    try {
      if (await work(item)) tally.done += 1;
    } catch (error) {
      tally.failed += 1;
      log.error({ err: error }, "a step of a key rotation failed");
    }
  }
  return tally;
}
