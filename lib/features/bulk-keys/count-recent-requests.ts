import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { objectId } from "@/lib/base/input/fields";
import { MAX_PAGE_SIZE } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { countRequestsInLastHour } from "@/lib/features/usage/key-traffic";

/** What stopping a page of keys would break: each one's requests in the last hour, in the order given. */
export async function countRecentRequestsOfEach(actor: Actor, keyIds: string[]): Promise<number[]> {
  authorize(actor, "usage.read");
  const counts: number[] = [];
  for (const id of parseInput(z.array(objectId).max(MAX_PAGE_SIZE), keyIds))
    counts.push(await countRequestsInLastHour(actor, id));
  return counts;
}
