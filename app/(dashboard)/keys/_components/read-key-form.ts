import { textOf } from "@/components/forms/text-of";
import { readTypedNumber } from "@/lib/base/input/typed-number";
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
  const typedLimit = textOf(form, "rate_limit");
  const { value: limit, problem = "Use a whole number of requests, such as 100." } =
    readTypedNumber(typedLimit);
  if (typedLimit && limit === undefined)
    return { ok: false, message: problem, fields: { rate_limit: problem } };
  const value = {
    name: textOf(form, "name"),
    project_id: textOf(form, "project_id"),
    scopes: form.getAll("scopes"),
    ip_allowlist: textOf(form, "ip_allowlist").replaceAll("\r\n", "\n"),
    credit_ceiling: textOf(form, "credit_ceiling") || null,
    rate_limit: limit === undefined ? null : { limit, window_seconds: Number(textOf(form, "rate_window")) },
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
