import type { Scope } from "@/lib/base/access/scopes";

const PAGE = "https://example.com";

const REQUESTS: Record<Scope, { path: string; body?: object }> = {
  scrape: { path: `/v1/scrape?url=${PAGE}` },
  serp: { path: "/v1/serp?q=coffee" },
  parse: { path: "/v1/parse", body: { html: "<h1>Hello</h1>", extract: { title: "h1" } } },
  stream: { path: "/v1/stream", body: { urls: [PAGE] } },
  jobs: { path: "/v1/jobs" },
  billing: { path: "/v1/balance" },
  admin: { path: "/v1/keys" },
};

/** A `curl` command that a key with these scopes may run as it stands. */
export function firstRequest(apiUrl: string, [scope = "scrape"]: Scope[], secret: string): string {
  const { path, body } = REQUESTS[scope];
  const lines = [`curl "${apiUrl}${path}"`, `-H "Authorization: Bearer ${secret}"`];
  if (body) lines.push(`-H "Content-Type: application/json"`, `-d '${JSON.stringify(body)}'`);
  return lines.join(" \\\n  ");
}
