import type { Tx } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import type { Fact } from "@/lib/base/mail/mail";
import type { Notice } from "@/lib/features/notifications/notice";
import { notify } from "@/lib/features/notifications/notify";
import type { CallerView } from "./judge-callers";

const MAX_NAMED_CALLERS = 10;

type Words = Pick<Notice, "type" | "severity" | "title" | "body" | "facts" | "dedupeKey">;

/** A notice about the rotation away from `old`, which opens that key's page. */
export async function tellOfRotation(
  tx: Tx,
  old: ApiKey,
  newKeyId: string | null,
  words: Words,
): Promise<boolean> {
  return notify(tx, {
    ...words,
    workspaceId: old.workspaceId,
    mode: old.mode,
    facts: [
      { label: "Old key", value: `${old.name} (${old.id})` },
      ...(newKeyId ? [{ label: "New key", value: newKeyId }] : []),
      ...(words.facts ?? []),
    ],
    path: `/keys/${old.id}`,
    action: "Open the key",
    data: { key_id: old.id, new_key_id: newKeyId, grace_ends_at: old.graceEndsAt?.toISOString() ?? null },
  });
}

export function unmovedCallers(callers: CallerView[]): Fact[] {
  return callers
    .filter(({ status }) => status !== "moved")
    .slice(0, MAX_NAMED_CALLERS)
    .map(({ ip, user_agent: agent, status }) => ({
      label: status === "still_calling" ? "Still sends the old key" : "Has not called lately",
      value: agent ? `${ip} (${agent})` : ip,
    }));
}

export function inUtc(time: Date | string): string {
  const options = { dateStyle: "medium", timeStyle: "short", hourCycle: "h23", timeZone: "UTC" } as const;
  return `${new Date(time).toLocaleString("en-US", options)} UTC`;
}
