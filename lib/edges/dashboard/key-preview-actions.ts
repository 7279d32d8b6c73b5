"use server";

import { z } from "zod";
import { parseInput } from "@/lib/base/input/parse-input";
import { countRecentRequestsOfEach } from "@/lib/features/bulk-keys/count-recent-requests";
import { keyFields } from "@/lib/features/keys/key-fields";
import type { UpdateKeyInput } from "@/lib/features/keys/update-key";
import { replayChange } from "@/lib/features/replay/replay-change";
import type { ReplayView } from "@/lib/features/replay/replay-view";
import type { ActionResult } from "./action-result";
import { runAction } from "./run-action";

// What the key forms show before anything is saved.

const READ_ONLY = { revalidate: false };
const listsSchema = z.object(keyFields).pick({ ip_allowlist: true, allowed_domains: true });

export type ListField = keyof z.output<typeof listsSchema>;

export async function readListAction(
  workspaceId: string,
  field: ListField,
  text: string,
): Promise<ActionResult<string[]>> {
  return runAction(
    workspaceId,
    async () => Object.values(parseInput(listsSchema, { [field]: text }))[0] ?? [],
    READ_ONLY,
  );
}

export async function replayChangeAction(
  workspaceId: string,
  keyId: string,
  changes: UpdateKeyInput,
): Promise<ActionResult<ReplayView>> {
  return runAction(workspaceId, (actor) => replayChange(actor, keyId, changes), READ_ONLY);
}

export async function countRecentRequestsOfEachAction(
  workspaceId: string,
  keyIds: string[],
): Promise<ActionResult<number[]>> {
  return runAction(workspaceId, (actor) => countRecentRequestsOfEach(actor, keyIds), READ_ONLY);
}
