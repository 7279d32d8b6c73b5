import { ConfigError } from "@/lib/base/config/define-settings";
import { storageSettings } from "@/lib/base/config/storage";
import type { StatusLine } from "./status-lines";

const SHORTEST_STRONG_SECRET = 32;
const FEWEST_DIFFERENT_CHARACTERS = 8;

/** Only the embedded database comes with a generated one. */
export function checkAuthSecret(): void {
  const { DATABASE_URL, AUTH_SECRET } = storageSettings();
  if (!DATABASE_URL || AUTH_SECRET) return;
  throw new ConfigError("AUTH_SECRET: must be set when DATABASE_URL is; `openssl rand -base64 32` makes one");
}

/** A warning and not a refusal, since data may already be encrypted with the weak secret. */
export function warnOfWeakSecret(): StatusLine[] {
  const secret = storageSettings().AUTH_SECRET;
  if (!secret) return [];
  const isShort = secret.length < SHORTEST_STRONG_SECRET;
  if (!isShort && new Set(secret).size >= FEWEST_DIFFERENT_CHARACTERS) return [];
  const fault = isShort ? `has fewer than ${SHORTEST_STRONG_SECRET} characters` : "repeats a few characters";
  const advice =
    "Move it to AUTH_SECRET_PREVIOUS, set a new one from `openssl rand -base64 32`, and run “hypedata job run reseal”.";
  return [{ name: "Secret", status: "warning", detail: `AUTH_SECRET is weak: it ${fault}. ${advice}` }];
}
