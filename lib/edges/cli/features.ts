import { configuredProviderIds, providerName } from "@/lib/features/accounts/sign-in-methods";
import { acceptsTestCardsPublicly, TEST_KEY_WARNING } from "@/lib/features/billing/stripe/test-mode";
import { billingSettings } from "@/lib/base/config/billing";
import { leakSettings } from "@/lib/base/config/leaks";
import { mailSettings } from "@/lib/base/config/mail";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { serverSettings } from "@/lib/base/config/server";
import { PROXY_TIERS, proxyPool } from "@/lib/features/scraping/proxies/choose-exit";
import { findChromium } from "@/lib/features/scraping/rendering/find-chromium";
import type { StatusLine } from "./status-lines";

interface Feature {
  /** What it is set to, without any secret. Empty or undefined when it is off. */
  on(): string | undefined;
  /** The setting that turns it on. */
  off: string;
}

function hostOf(url: string | undefined): string | undefined {
  return url && new URL(url).host;
}

function tokenRoute(setting: "SERVICE_TOKEN" | "CRON_SECRET" | "METRICS_TOKEN", path: string): Feature {
  return { on: () => serverSettings()[setting] && path, off: `Set ${setting} to open ${path}.` };
}

function stripeMode(): string | undefined {
  const key = billingSettings().STRIPE_SECRET_KEY;
  return key && `Stripe, in ${key.includes("_live_") ? "live" : "test"} mode`;
}

const FEATURES = {
  Mail: {
    on: () => hostOf(mailSettings().SMTP_URL),
    off: "Set SMTP_URL to send it. Until then it is printed in the terminal.",
  },
  "Sign-in buttons": {
    on: () => configuredProviderIds().map(providerName).join(", "),
    off: "Set AUTH_GITHUB_ID or AUTH_GOOGLE_ID, and its _SECRET.",
  },
  Payments: { on: stripeMode, off: "Set STRIPE_SECRET_KEY, or use “hypedata credits grant”." },
  "Leak scanning": {
    on: () => leakSettings().LEAK_SOURCES.join(", "),
    off: "Set LEAK_SOURCES to watch public code for keys.",
  },
  Rendering: {
    on: () => scrapingSettings().CHROMIUM_PATH ?? findChromium(),
    off: "Install Chromium, or set CHROMIUM_PATH.",
  },
  Proxies: {
    on: () => PROXY_TIERS.filter((tier) => proxyPool(tier).length > 0).join(", "),
    off: "Set PROXY_DATACENTER, PROXY_RESIDENTIAL or PROXY_MOBILE.",
  },
  Search: { on: () => hostOf(scrapingSettings().SEARXNG_URL), off: "Set SEARXNG_URL to open /v1/serp." },
  "AI parser": {
    on: () => scrapingSettings().PARSER_MODEL,
    off: "Set PARSER_MODEL_URL and PARSER_MODEL.",
  },
  "Service API": tokenRoute("SERVICE_TOKEN", "/v1/service"),
  "Outside cron": tokenRoute("CRON_SECRET", "/api/cron"),
  Metrics: tokenRoute("METRICS_TOKEN", "/metrics"),
} satisfies Record<string, Feature>;

export type FeatureName = keyof typeof FEATURES;
export const FEATURE_NAMES = Object.keys(FEATURES) as FeatureName[];

/** From the settings alone: nothing is contacted. */
export function describeFeature(name: FeatureName): StatusLine {
  if (name === "Payments" && acceptsTestCardsPublicly())
    return { name, status: "warning", detail: TEST_KEY_WARNING };
  const detail = FEATURES[name].on();
  return detail ? { name, status: "ok", detail } : { name, status: "off", detail: FEATURES[name].off };
}
