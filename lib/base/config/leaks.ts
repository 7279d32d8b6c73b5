import { z } from "zod";
import { oneOf } from "@/lib/base/input/fields";
import { baseUrlSetting, defineSettings, wholeNumberSetting } from "./define-settings";
import { npmAddresses, type NpmAddresses } from "./npm-addresses";

export const SOURCE_NAMES = [
  "github",
  "gists",
  "gitlab",
  "npm",
  "pypi",
  "rubygems",
  "pastebin",
  "pastegg",
] as const;
export type SourceName = (typeof SOURCE_NAMES)[number];

export const PUBLIC_SERVICES = {
  github: "https://api.github.com",
  gitlab: "https://gitlab.com/api/v4",
  pypi: "https://pypi.org",
  rubygems: "https://rubygems.org",
  pastebin: "https://scrape.pastebin.com",
  pastegg: "https://api.paste.gg/v1",
} as const;

function listSetting(separator: RegExp): z.ZodType<string[], string> {
  return z.string().transform((list) =>
    list
      .split(separator)
      .map((entry) => entry.trim())
      .filter(Boolean),
  );
}

const sourceList = listSetting(/[\s,;]+/)
  .transform((names): unknown[] => names)
  .pipe(z.array(oneOf([...SOURCE_NAMES, "all", "none"])));

const variables = z.object({
  LEAK_SOURCES: sourceList.default([]),
  LEAK_SEARCH_TERMS: listSetting(/,/)
    .pipe(z.array(z.string().max(200)).max(10))
    .default(["HYPEDATA_API_KEY", "api.hypedata.io"]),
  LEAK_CANARY_TOKEN: z
    .string()
    .regex(/^hd_live_[\w-]{32}$/, "must be hd_live_ and 32 letters or digits")
    .optional(),
  LEAK_DOWNLOAD_ORIGINS: listSetting(/[\s,;]+/)
    .pipe(z.array(baseUrlSetting))
    .default([]),
  LEAK_ITEM_SECONDS: wholeNumberSetting(1, 3600).default(180),
  GITHUB_TOKEN: z.string().optional(),
  GITHUB_API_URL: baseUrlSetting.optional(),
  GITHUB_PUBLIC_KEYS_URL: baseUrlSetting.optional(),
  GITLAB_TOKEN: z.string().optional(),
  GITLAB_API_URL: baseUrlSetting.default(PUBLIC_SERVICES.gitlab),
  GITLAB_PUBLIC_KEYS_URL: baseUrlSetting.optional(),
  NPM_REGISTRY_URL: baseUrlSetting.optional(),
  NPM_REPLICATE_URL: baseUrlSetting.optional(),
  NPM_WEBSITE_URL: baseUrlSetting.optional(),
  NPM_REQUEST_BUDGET: wholeNumberSetting(1, 1_000_000).optional(),
  PYPI_URL: baseUrlSetting.default(PUBLIC_SERVICES.pypi),
  RUBYGEMS_URL: baseUrlSetting.default(PUBLIC_SERVICES.rubygems),
  PASTEBIN_URL: baseUrlSetting.default(PUBLIC_SERVICES.pastebin),
  PASTEGG_URL: baseUrlSetting.optional(),
});
type Variables = z.output<typeof variables>;

/** `all` takes in paste.gg only once its address is set, so an upgrade never has a server call a new host. */
function chosenSources({ LEAK_SOURCES: names, PASTEGG_URL }: Variables): SourceName[] {
  const isInAll = (name: SourceName): boolean => name !== "pastegg" || PASTEGG_URL !== undefined;
  return SOURCE_NAMES.filter((name) => names.includes(name) || (names.includes("all") && isInAll(name)));
}

function npmSource(env: Variables, context: z.RefinementCtx): NpmAddresses | null {
  const addresses = npmAddresses({
    registry: env.NPM_REGISTRY_URL,
    feed: env.NPM_REPLICATE_URL,
    website: env.NPM_WEBSITE_URL,
  });
  if ("feed" in addresses) return addresses;
  context.addIssue({ code: "custom", path: [addresses.setting], message: addresses.problem });
  return null;
}

export const leakSettings = defineSettings(
  variables.transform((env, context) => {
    const sources = chosenSources(env);
    const githubApi = env.GITHUB_API_URL ?? PUBLIC_SERVICES.github;
    // Until the operator asks for GitHub, a stranger's request cannot make this server call it.
    const usesGithub = env.GITHUB_API_URL !== undefined || sources.includes("github");
    const githubKeys = usesGithub ? `${githubApi}/meta/public_keys/secret_scanning` : undefined;
    return {
      ...env,
      LEAK_SOURCES: sources,
      PASTEGG_URL: env.PASTEGG_URL ?? PUBLIC_SERVICES.pastegg,
      GITHUB_API_URL: githubApi,
      GITHUB_PUBLIC_KEYS_URL: env.GITHUB_PUBLIC_KEYS_URL ?? githubKeys,
      npm: sources.includes("npm") ? npmSource(env, context) : null,
    };
  }),
);
