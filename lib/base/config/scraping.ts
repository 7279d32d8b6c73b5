import { domainToASCII } from "node:url";
import { z } from "zod";
import { oneOf } from "@/lib/base/input/fields";
import { baseUrlSetting, defineSettings, wholeNumberSetting } from "./define-settings";

export interface ProxyEntry {
  /** May hold `{country}` or `{COUNTRY}`, for providers that choose the exit by user name or host. */
  url: string;
  /** Lower-case code of the one country this proxy exits in. */
  country?: string;
}

export const COUNTRY_PLACEHOLDER = /\{country\}/gi;

function entriesOf(list: string): string[] {
  return list.split(/[\s,;]+/).filter(Boolean);
}

const proxyPool = z
  .string()
  .transform((list, context) =>
    entriesOf(list).map((entry, index): ProxyEntry => {
      const [, country, url = ""] = /^(?:([a-z]{2})=)?(.*)$/i.exec(entry) ?? [];
      if (!/^https?:\/\//i.test(url) || !URL.canParse(url.replace(COUNTRY_PLACEHOLDER, "us"))) {
        // The entry is not repeated, since it may hold a password.
        context.addIssue(
          `entry ${index + 1} must look like http://user:password@host:port or de=http://host:port`,
        );
      }
      return { url, country: country?.toLowerCase() };
    }),
  )
  .default([]);

const domainSet = z
  .string()
  .default("")
  .transform((list, context) => {
    const domains = entriesOf(list).map((entry) => {
      const domain = domainToASCII(entry.replace(/^(https?:\/\/)?(\*?\.)?|\.?\/?$/gi, ""));
      if (!/^[\w.-]+$/.test(domain) || /\w\/./.test(entry)) {
        context.addIssue(`"${entry}" is not a domain such as example.com`);
      }
      return domain;
    });
    return new Set(domains);
  });

export const scrapingSettings = defineSettings(
  z
    .object({
      PROXY_DATACENTER: proxyPool,
      PROXY_RESIDENTIAL: proxyPool,
      PROXY_MOBILE: proxyPool,
      PROXY_DNS: oneOf(["local", "remote"]).default("local"),
      BLOCKED_DOMAINS: domainSet,
      SEARXNG_URL: baseUrlSetting.optional(),
      CHROMIUM_PATH: z.string().optional(),
      CHROMIUM_SANDBOX: z.stringbool({ error: "must be true or false" }).default(process.getuid?.() !== 0),
      RENDER_CONCURRENCY: wholeNumberSetting(1, 64).default(4),
      SCRAPE_HOST_CONCURRENCY: wholeNumberSetting(1, 2000).default(200),
      SCRAPE_MEMORY_MB: wholeNumberSetting(1, 65_536).default(128),
      SCRAPE_USER_AGENT: z
        .string()
        .regex(/^[ -~]+$/, "must be printable ASCII")
        .default("Mozilla/5.0 (compatible; Hypedata/1.0)"),
      EXTRACT_TIMEOUT_MS: wholeNumberSetting(100, 60_000).default(20_000),
      PARSER_MODEL_URL: baseUrlSetting.optional(),
      PARSER_MODEL: z.string().optional(),
      PARSER_MODEL_KEY: z
        .string()
        .regex(/^[!-~]+$/, "must be printable ASCII, without spaces")
        .optional(),
      PARSER_MODEL_MAX_CHARS: wholeNumberSetting(1000, 400_000).default(24_000),
      PARSER_MODEL_TIMEOUT_MS: wholeNumberSetting(100, 300_000).default(60_000),
      PARSER_MODEL_CONCURRENCY: wholeNumberSetting(1, 1000).default(16),
    })
    .refine((settings) => !settings.PARSER_MODEL_URL === !settings.PARSER_MODEL, {
      path: ["PARSER_MODEL"],
      error: "must be set together with PARSER_MODEL_URL",
    }),
);
