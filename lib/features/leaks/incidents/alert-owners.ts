import type { Tx } from "@/lib/base/db/client";
import type { KeyRow } from "@/lib/features/keys/key-view";
import type { Fact, Link } from "@/lib/base/mail/mail";
import { notify } from "@/lib/features/notifications/notify";
import type { LeakView } from "./leak-view";
import { howFound, SOURCE_LABELS } from "./source-labels";

const TAKEOVER_WARNING =
  "It was rotated or revoked through the API before we found it. If that was not you, someone else may hold the key that took its place: revoke that one too.";

function outcome(leak: LeakView): { title: string; next: string; action: string } {
  const { response, key_status, replacement_key_id, replacement_key_status } = leak;
  if (response === "alerted") {
    const risk =
      key_status === "active" ? "Anyone can use it" : `It is ${key_status}, but could be brought back`;
    return {
      title: "has leaked and is not revoked",
      next: `Automatic revocation is off in this workspace. ${risk} until you revoke it.`,
      action: "Revoke the key",
    };
  }
  if (response === "already_revoked") {
    return {
      title: "leaked and may have been misused",
      next: "It no longer works.",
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
    : "It had already expired. We revoked it so that it can never be brought back, and made no replacement.";
  return { title, next, action: "Review the leak" };
}

function facts(leak: LeakView): Fact[] {
  const { key_id, key_name, source, title, path, line, diff_url, replacement_key_id } = leak;
  const values = {
    Key: `${key_name} (${key_id})`,
    Source: title ? `${SOURCE_LABELS[source]}: ${title}` : SOURCE_LABELS[source],
    File: path,
    Line: line?.toString(),
    Diff: diff_url ? null : "This source has no diff to link to.",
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

export async function alertOwners(
  tx: Tx,
  key: KeyRow,
  leak: LeakView,
  mayBeTakenOver: boolean,
): Promise<void> {
  const { title, next, action } = outcome(leak);
  const paragraphs = [`The live key “${key.name}” (${key.id}) was ${howFound(leak.source)}.`, next];
  if (mayBeTakenOver) paragraphs.push(TAKEOVER_WARNING);
  if (key.scopes.includes("admin")) {
    paragraphs.push(
      "It has the admin scope, so check the leak's page for keys and other changes that it made.",
    );
  }
  await notify(tx, {
    workspaceId: key.workspaceId,
    type: "key.leaked",
    severity: "critical",
    mode: "live",
    title: `Key “${key.name}” ${title}`,
    body: paragraphs.join("\n\n"),
    facts: facts(leak),
    links: links(leak),
    path: `/leaks/${leak.id}`,
    action,
    data: leak,
  });
}
