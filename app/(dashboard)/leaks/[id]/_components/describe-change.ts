import { capitalize } from "@/components/format";
import type { LeakChange } from "@/lib/features/leaks/incidents/leak-changes";

const SENTENCES: Record<string, (name: string) => string> = {
  "key.updated": (name) => `Key “${name}” was edited`,
  "key.disabled": (name) => `Key “${name}” was disabled`,
  "key.enabled": (name) => `Key “${name}” was enabled`,
  "key.rotated": (name) => `Key “${name}” was rotated`,
  "key.revoked": (name) => `Key “${name}” was revoked`,
  "invitation.created": (name) => `${name} was invited`,
  "invitation.renewed": (name) => `${name} was invited again`,
  "invitation.revoked": (name) => `The invitation to ${name} was withdrawn`,
  "member.joined": (name) => `${name} joined the workspace`,
  "member.removed": (name) => `${name} was removed`,
  "member.role_changed": (name) => `The role of ${name} was changed`,
  "workspace.updated": () => "The workspace's settings were changed",
  "key_rules.updated": () => "The workspace's rules for keys were changed",
  "project.created": (name) => `Project “${name}” was created`,
  "project.updated": (name) => `Project “${name}” was edited`,
  "project.deleted": (name) => `Project “${name}” was deleted`,
};

function show(value: unknown): string {
  if (Array.isArray(value)) return value.join(", ") || "none";
  if (value === null || value === undefined) return "none";
  return typeof value === "string" ? value : JSON.stringify(value);
}

export function describeChange({ action, target_id, target_name, before, after }: LeakChange): {
  sentence: string;
  /** One line for each setting that changed. */
  details: string[];
} {
  const name = target_name ?? target_id;
  const edited = /\.(updated|role_changed)$/.test(action) ? Object.entries(before ?? {}) : [];
  return {
    sentence: SENTENCES[action]?.(name) ?? `${capitalize(action.replace(/[._]/g, " "))}: ${name}`,
    details: edited.map(([field, was]) => `${field}: ${show(was)} → ${show(after?.[field])}`),
  };
}
