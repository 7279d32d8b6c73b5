import { leakSettings, PUBLIC_SERVICES } from "@/lib/base/config/leaks";
import { CYCLE_SECONDS, type Allowance } from "../request-limits";
import { ServiceClient } from "../service-client";
import { KEY_PREFIX } from "../source";

export const PAGE_SIZE = 100;
/** No search goes past its first thousand results. */
export const SEARCH_CAP = 1000;

/** Of GitHub's 5,000 an hour. */
const CORE: Allowance = {
  name: "core",
  windows: [
    { limit: 600, windowSeconds: 60 },
    { limit: 1200, windowSeconds: CYCLE_SECONDS },
  ],
};

export function githubClient(signal: AbortSignal): ServiceClient {
  const { GITHUB_API_URL, GITHUB_TOKEN } = leakSettings();
  return new ServiceClient(
    {
      name: "GitHub",
      baseUrl: GITHUB_API_URL,
      allowance: CORE,
      headers: { accept: "application/vnd.github+json", "x-github-api-version": "2022-11-28" },
      credentials: GITHUB_TOKEN ? { authorization: `Bearer ${GITHUB_TOKEN}` } : {},
      otherOrigins: GITHUB_API_URL === PUBLIC_SERVICES.github ? ["https://gist.githubusercontent.com"] : [],
    },
    signal,
  );
}

export function missingGithubToken(): string | null {
  return leakSettings().GITHUB_TOKEN ? null : "GITHUB_TOKEN";
}

/** Search matches whole words, so the prefix may find nothing; the words that stand near a key are tried too. */
export function searchTerms(): string[] {
  return [...new Set([KEY_PREFIX, ...leakSettings().LEAK_SEARCH_TERMS])];
}

export function repositoryPath(fullName: string): string {
  return `/repos/${fullName.split("/").map(encodeURIComponent).join("/")}`;
}
