import { textOf } from "@/components/forms/text-of";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import type { CreateKeyInput } from "@/lib/features/keys/create-key";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { UpdateKeyInput } from "@/lib/features/keys/update-key";
import { readExpiry } from "./read-expiry";

export type KeySettings = Omit<CreateKeyInput, "mode">;

/** A key's settings as its form would submit them untouched. */
function asSubmitted(key: KeyView): KeySettings {
  return {
    name: key.name,
    project_id: key.project_id,
    scopes: key.scopes,
    ip_allowlist: key.ip_allowlist.join("\n"),
    credit_ceiling: key.credit_ceiling?.toString() ?? null,
    rate_limit: key.rate_limit,
    expires_at: key.expires_at,
  };
}

/** Only gathers what was typed. The operation judges it. */
export function readKeyForm(form: FormData, originalExpiry: string | null = null): ActionResult<KeySettings> {
  const expiry = readExpiry(form, originalExpiry);
  if (!expiry.ok) return expiry;
  const limit = textOf(form, "rate_limit");
  const value = {
    name: textOf(form, "name"),
    project_id: textOf(form, "project_id"),
    scopes: form.getAll("scopes"),
    ip_allowlist: textOf(form, "ip_allowlist").replaceAll("\r\n", "\n"),
    credit_ceiling: textOf(form, "credit_ceiling") || null,
    rate_limit: limit ? { limit: Number(limit), window_seconds: Number(textOf(form, "rate_window")) } : null,
    expires_at: expiry.value,
  };
  return { ok: true, value };
}

/** Only the fields that were touched, so that saving never undoes what someone else changed meanwhile. */
export function readKeyChanges(form: FormData, drawnFor: KeyView): ActionResult<UpdateKeyInput> {
  const settings = readKeyForm(form, drawnFor.expires_at);
  if (!settings.ok) return settings;
  const before: Record<string, unknown> = asSubmitted(drawnFor);
  const touched = Object.entries(settings.value).filter(
    ([field, value]) => JSON.stringify(value) !== JSON.stringify(before[field]),
  );
  return { ok: true, value: Object.fromEntries(touched) };
}
