import { ConfigError } from "@/lib/base/config/define-settings";
import { storageSettings } from "@/lib/base/config/storage";

/** Only the embedded database comes with a generated one. */
export function checkAuthSecret(): void {
  const { DATABASE_URL, AUTH_SECRET } = storageSettings();
  if (!DATABASE_URL || AUTH_SECRET) return;
  throw new ConfigError("AUTH_SECRET: must be set when DATABASE_URL is; `openssl rand -base64 32` makes one");
}
