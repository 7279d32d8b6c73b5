/** No scope implies another. */
export const SCOPES = ["scrape", "serp", "parse", "stream", "jobs", "billing", "admin"] as const;
export type Scope = (typeof SCOPES)[number];
