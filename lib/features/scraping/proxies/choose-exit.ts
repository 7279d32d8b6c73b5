import { COUNTRY_PLACEHOLDER, scrapingSettings, type ProxyEntry } from "@/lib/base/config/scraping";
import { AppError } from "@/lib/base/errors/app-error";

export const PROXY_TIERS = ["datacenter", "residential", "mobile"] as const;
export type ProxyTier = (typeof PROXY_TIERS)[number];

/** Where a request leaves from. A null tier is this server itself. */
export interface Exit {
  tier: ProxyTier | null;
  country: string | undefined;
}

const POOL_SETTINGS = {
  datacenter: "PROXY_DATACENTER",
  residential: "PROXY_RESIDENTIAL",
  mobile: "PROXY_MOBILE",
} as const;

const turns = new Map<string, number>();

export function proxyPool(tier: ProxyTier): ProxyEntry[] {
  return scrapingSettings()[POOL_SETTINGS[tier]];
}

export function proxyUrl({ url }: ProxyEntry, country: string): string {
  return url.replace(COUNTRY_PLACEHOLDER, (mark) => (mark === "{COUNTRY}" ? country.toUpperCase() : country));
}

function serving(tier: ProxyTier, country: string | undefined): ProxyEntry[] {
  return proxyPool(tier).filter((entry) => {
    const takesAnyCountry = entry.url.search(COUNTRY_PLACEHOLDER) >= 0;
    if (!country) return !takesAnyCountry;
    return entry.country ? entry.country === country : takesAnyCountry;
  });
}

/** The exit of a first attempt. With nothing asked for, that is the datacenter pool if there is one. */
export function firstExit(wanted: ProxyTier | undefined, country: string | undefined): Exit {
  const tier = wanted ?? "datacenter";
  if (serving(tier, country).length > 0) return { tier, country };
  if (!wanted && !country) return { tier: null, country };
  const where = country ? ` in ${country.toUpperCase()}` : "";
  throw new AppError("not_configured", `This service has no ${tier} proxies${where}.`);
}

/** The next tier that has proxies for the same country, or the same exit at the top. */
export function escalated(exit: Exit): Exit {
  const higher = PROXY_TIERS.slice(exit.tier ? PROXY_TIERS.indexOf(exit.tier) + 1 : 0);
  return { ...exit, tier: higher.find((tier) => serving(tier, exit.country).length > 0) ?? exit.tier };
}

/** The URL of the exit's next proxy in rotation, or null to connect directly. */
export function nextProxy({ tier, country }: Exit): string | null {
  if (!tier) return null;
  const entries = serving(tier, country);
  const pool = `${tier} ${country}`;
  const turn = ((turns.get(pool) ?? -1) + 1) % entries.length;
  turns.set(pool, turn);
  const entry = entries[turn];
  if (!entry) throw new Error(`no proxy serves ${pool}`);
  return proxyUrl(entry, country ?? "");
}
