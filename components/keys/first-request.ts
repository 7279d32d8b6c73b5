import type { Scope } from "@/lib/base/access/scopes";
import type { SnippetCall } from "../api/snippets/snippet-call";

const PAGE = "https://example.com";

const REQUESTS: Record<Scope, Partial<SnippetCall> & { path: string }> = {
  scrape: { path: "/v1/scrape", sdkMethod: "scrape", fields: { url: PAGE } },
  serp: { path: "/v1/serp", sdkMethod: "serp", fields: { q: "coffee" } },
  parse: {
    method: "POST",
    path: "/v1/parse",
    sdkMethod: "parse",
    fields: { html: "<h1>Hello</h1>", extract: { title: "h1" } },
  },
  stream: { method: "POST", path: "/v1/stream", sdkMethod: "stream", fields: { urls: [PAGE] } },
  jobs: { path: "/v1/jobs", sdkMethod: "jobs.list" },
  billing: { path: "/v1/balance", sdkMethod: "balance" },
  admin: { path: "/v1/keys", sdkMethod: "keys.list" },
};

/** A request that a key with these scopes may make. */
export function firstRequest([scope = "scrape"]: Scope[]): SnippetCall {
  const request = REQUESTS[scope];
  return { access: "key", method: "GET", fields: {}, hasBody: request.method === "POST", ...request };
}
