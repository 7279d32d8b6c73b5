import { billingSettings } from "@/lib/base/config/billing";
import { ConfigError } from "@/lib/base/config/define-settings";
import { egressSettings } from "@/lib/base/config/egress";
import { leakSettings } from "@/lib/base/config/leaks";
import { checkMailSettings, mailSettings } from "@/lib/base/config/mail";
import { pricing } from "@/lib/base/config/pricing";
import { requestLogSettings } from "@/lib/base/config/request-log";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { serverSettings } from "@/lib/base/config/server";
import { signInSettings } from "@/lib/base/config/sign-in";
import { storageSettings } from "@/lib/base/config/storage";
import { workerSettings } from "@/lib/base/config/worker";
import { checkAuthSecret } from "./check-auth-secret";

const CHECKS = [
  serverSettings,
  storageSettings,
  checkAuthSecret,
  billingSettings,
  egressSettings,
  leakSettings,
  mailSettings,
  checkMailSettings,
  pricing,
  requestLogSettings,
  scrapingSettings,
  signInSettings,
  workerSettings,
];

/** Every mistake in every group of settings, each as `NAME: what is wrong`. */
export function findSettingMistakes(): string[] {
  const mistakes = CHECKS.flatMap((check) => {
    try {
      check();
      return [];
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      return error.message.split(/; (?=[A-Z][A-Z_]+[\w.]*: )/);
    }
  });
  return [...new Set(mistakes)];
}

/** A mistake stops the start, and not some later request. */
export function validateSettings(): void {
  const mistakes = findSettingMistakes();
  if (mistakes.length > 0) throw new ConfigError(mistakes.join("; "));
}
