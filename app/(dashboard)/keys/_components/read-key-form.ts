import { asTypedBudget, readBudget } from "@/components/budgets/budget-form";
import { textOf } from "@/components/forms/text-of";
import { readTypedNumber } from "@/lib/base/input/typed-number";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import type { CreateKeyInput } from "@/lib/features/keys/create-key";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { UpdateKeyInput } from "@/lib/features/keys/update-key";
import { readExpiry, refuse } from "./read-expiry";

export type KeySettings = Omit<CreateKeyInput, "mode">;

/** A key's settings as its form would submit them untouched. */
function asSubmitted(key: KeyView): KeySettings {
  return {
    name: key.name,
    project_id: key.project_id,
    scopes: key.scopes,
    ip_allowlist: key.ip_allowlist.join("\n"),
    allowed_domains: key.allowed_domains?.join("\n") ?? "",
    credit_ceiling: key.credit_ceiling?.toString() ?? null,
    max_request_cost: key.max_request_cost?.toString() ?? null,
    budget: asTypedBudget(key.budget),
    rate_limit: key.rate_limit,
    expires_at: key.expires_at,
    metadata: key.metadata,
  };
}

function readRateLimit(form: FormData): ActionResult<KeyView["rate_limit"]> {
  const typed = textOf(form, "rate_limit");
  if (!typed) return { ok: true, value: null };
  const { value: limit, problem = "Use a whole number of requests, such as 100." } = readTypedNumber(typed);
  if (limit === undefined) return refuse("rate_limit", problem);
  return { ok: true, value: { limit, window_seconds: Number(textOf(form, "rate_window")) } };
}

function readMetadata(
  form: FormData,
  original: KeyView["metadata"] = null,
): ActionResult<KeyView["metadata"]> {
  const values = form.getAll("metadata_value") as string[];
  const saved = new Map(Object.entries(original ?? {}));
  const pairs = new Map<string, string>();
  for (const [index, typedName] of (form.getAll("metadata_name") as string[]).entries()) {
    const [name, value] = [typedName.trim(), values[index] ?? ""];
    if (!name && !value) continue;
    if (!name) return refuse("metadata", "Give each value a field name.");
    if (pairs.has(name)) return refuse("metadata", `“${name}” is there twice.`);
    // An input drops line breaks, which a value that was set through the API may have.
    const before = saved.get(name);
    pairs.set(name, before?.replace(/[\r\n]/g, "") === value ? before : value);
  }
  return { ok: true, value: pairs.size > 0 ? Object.fromEntries(pairs) : null };
}

/** Only gathers what was typed. The operation judges it. `original` is what the form was filled with. */
export function readKeyForm(
  form: FormData,
  original?: Pick<KeyView, "expires_at" | "metadata">,
): ActionResult<KeySettings> {
  const expiry = readExpiry(form, original?.expires_at ?? null);
  if (!expiry.ok) return expiry;
  const rate = readRateLimit(form);
  if (!rate.ok) return rate;
  const metadata = readMetadata(form, original?.metadata);
  if (!metadata.ok) return metadata;
  const lines = (name: string): string => textOf(form, name).replaceAll("\r\n", "\n");
  const value = {
    name: textOf(form, "name"),
    project_id: textOf(form, "project_id"),
    scopes: form.getAll("scopes"),
    ip_allowlist: lines("ip_allowlist"),
    allowed_domains: lines("allowed_domains"),
    credit_ceiling: textOf(form, "credit_ceiling") || null,
    max_request_cost: textOf(form, "max_request_cost") || null,
    budget: readBudget(form),
    rate_limit: rate.value,
    expires_at: expiry.value,
    metadata: metadata.value,
  };
  return { ok: true, value };
}

/** Only the fields that were touched, so that saving never undoes what someone else changed meanwhile. */
export function readKeyChanges(form: FormData, drawnFor: KeyView): ActionResult<UpdateKeyInput> {
  const settings = readKeyForm(form, drawnFor);
  if (!settings.ok) return settings;
  const before: Record<string, unknown> = asSubmitted(drawnFor);
  const touched = Object.entries(settings.value).filter(
    ([field, value]) => JSON.stringify(value) !== JSON.stringify(before[field]),
  );
  return { ok: true, value: Object.fromEntries(touched) };
}
