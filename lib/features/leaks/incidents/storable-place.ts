import { redactSecrets } from "@/lib/base/log/redact";
import { maskKeys } from "@/lib/features/finder/mask-keys";

const MAX_TEXT_LENGTH = 500;
export const MAX_URL_LENGTH = 2000;

/** One bounded line with no key in it. Masked before it is cut, as half a key would not be recognised. */
export function storableText(text: string): string {
  const line = redactSecrets(maskKeys(text.replace(/\p{Cf}/gu, ""))).replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ");
  return (line.length > MAX_TEXT_LENGTH ? `${line.slice(0, MAX_TEXT_LENGTH)}…` : line).toWellFormed();
}

/** An http or https address with no credentials and no key in it, or null for anything else. */
export function storableUrl(address: string | null | undefined): string | null {
  if (!address || !URL.canParse(address)) return null;
  const url = new URL(address);
  if (url.protocol !== "https:" && url.protocol !== "http:") return null;
  url.username = "";
  url.password = "";
  const masked = redactSecrets(maskKeys(url.href)).replaceAll("…", "...");
  // Masking that has touched the host would lead somewhere else.
  return masked.length <= MAX_URL_LENGTH && masked.startsWith(`${url.origin}/`) ? new URL(masked).href : null;
}

/** A publisher chooses a commit's date, so it may be nonsense or lie in the future. */
export function storableTime(time: string | null | undefined): Date | null {
  const parsed = Date.parse(time ?? "");
  return parsed > 0 ? new Date(Math.min(parsed, Date.now())) : null;
}
