import type { Tx } from "@/lib/base/db/client";
import type { KeyRow } from "@/lib/features/keys/key-view";
import type { Fact, Link } from "@/lib/base/mail/mail";
import { notify } from "@/lib/features/notifications/notify";
import { describeDeliveries } from "@/lib/features/rotation/read-recovery";
import type { Contained } from "./contain-leak";
import type { LeakView } from "./leak-view";
import { howFound, SOURCE_LABELS } from "./source-labels";

/** Why a leak needs an owner's attention even if the key no longer works. */
export interface Suspicion {
  madeChanges: boolean;
  retiredByKey: boolean;
}

const TAKEOVER_WARNING =
  "It was rotated or revoked through the API before we found it. If that was not you, someone else may hold the key that did it, or the key that took its place.";

function outcome(leak: LeakView): { title: string; next: string; action: string } {
  const { response, key_status, replacement_key_id, replacement_key_status } = leak;
  if (response === "alerted") {
    const risk =
      key_status === "active" ? "Anyone can use it" : `It is ${key_status}, but could be made active again`;
    return {
      title: "has leaked and is not revoked",
      next: `Automatic revocation is off in this workspace. ${risk} until you revoke it.`,
      action: "Revoke the key",
    };
  }
  if (response === "already_revoked") {
    return {
      title: "leaked and may have been misused",
      next:
        replacement_key_status === "unclaimed"
          ? `It had already been revoked. A replacement, ${replacement_key_id}, is waiting for an owner to reveal its secret in the dashboard.`
          : "It had already been revoked.",
      action: "Review the leak",
    };
  }
  const title = "leaked and was revoked";
  if (replacement_key_status === "unclaimed") {
    return {
      title,
      next: `We revoked it at once. Its replacement, ${replacement_key_id}, has the same scopes and restrictions, and is waiting for an owner to reveal its secret in the dashboard.`,
      action: "Claim the replacement",
    };
  }
  const next = replacement_key_id
    ? `We revoked it at once. It had already been rotated to ${replacement_key_id}: move anything that still uses the old key to that one.`
    : "It had already expired. We revoked it so that it cannot be made active again. No replacement was created.";
  return { title, next, action: "Review the leak" };
}

function facts(leak: LeakView): Fact[] {
  const { key_id, key_name, source, title, path, line, replacement_key_id } = leak;
  const values = {
    Key: `${key_name} (${key_id})`,
    Source: title ? `${SOURCE_LABELS[source]}: ${title}` : SOURCE_LABELS[source],
    File: path,
    Line: line?.toString(),
    Replacement: replacement_key_id,
  };
  return Object.entries(values).flatMap(([label, value]) => (value ? { label, value } : []));
}

function links({ found_by, source_url, diff_url }: LeakView): Link[] {
  const where = found_by === "report" ? "The reporter's link (not checked)" : "Where it is published";
  return Object.entries({ [where]: source_url, Diff: diff_url }).flatMap(([label, url]) =>
    url ? { label, url } : [],
  );
}

function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en-US")} ${noun}${amount === 1 ? "" : "s"}`;
}

function describeContainment({ disabledKeys, demotedKeys, withdrawnInvitations }: Contained): string | null {
  const steps = [
    disabledKeys > 0 && `disabled ${count(disabledKeys, "key")}`,
    demotedKeys > 0 && `removed the admin scope from ${count(demotedKeys, "key")}`,
    withdrawnInvitations > 0 && `withdrew ${count(withdrawnInvitations, "invitation")}`,
  ].filter((step) => step !== false);
  if (steps.length === 0) return null;
  return `Someone could have used it to keep access, so we ${new Intl.ListFormat("en").format(steps)}. You can undo each step on the leak's page.`;
}

export async function alertOwners(
  tx: Tx,
  key: KeyRow,
  leak: LeakView,
  { madeChanges, retiredByKey }: Suspicion,
  contained: Contained | null,
): Promise<void> {
  const deliveries =
    contained && leak.replacement_key_id ? await describeDeliveries(tx, key, leak.replacement_key_id) : null;
  const { title, next, action } = deliveries ?? outcome(leak);
  const changesNote = contained
    ? "This key has made changes to your workspace. Review them, and the keys it made, on the leak's page."
    : "This key has made changes to your workspace. The keys and invitations it made keep working until you stop them on the leak's page.";
  const paragraphs = [
    `The live key “${key.name}” (${key.id}) was ${howFound(leak.source)}.`,
    next,
    retiredByKey && TAKEOVER_WARNING,
    contained && describeContainment(contained),
    madeChanges && changesNote,
  ];
  await sendAlert(tx, key, leak, { title, action, body: paragraphs.filter(Boolean).join("\n\n") });
}

/** Says nothing unless the longer exposure stopped something more. */
export async function alertOfEarlierExposure(
  tx: Tx,
  key: KeyRow,
  leak: LeakView,
  contained: Contained,
): Promise<void> {
  const steps = describeContainment(contained);
  if (!steps) return;
  await sendAlert(tx, key, leak, {
    title: "was public for longer than we knew",
    action: "Review the leak",
    body: `We found an older copy of the leaked key “${key.name}” (${key.id}).\n\n${steps}`,
  });
}

async function sendAlert(
  tx: Tx,
  key: KeyRow,
  leak: LeakView,
  { title, body, action }: { title: string; body: string; action: string },
): Promise<void> {
  await notify(tx, {
    workspaceId: key.workspaceId,
    type: "key.leaked",
    severity: "critical",
    mode: "live",
    title: `Key “${key.name}” ${title}`,
    body,
    facts: facts(leak),
    links: links(leak),
    path: `/leaks/${leak.id}`,
    action,
    data: leak,
  });
}
