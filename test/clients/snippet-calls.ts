import { firstRequest } from "@/components/keys/first-request";

// Every language's quotes, escapes and interpolations, which a snippet must keep as text.
const AWKWARD = 'it\'s "$a" {$b} #{c} `d` \\e\n\u0001語';
const OPTIONS = {
  render: false,
  timeout_ms: 9000,
  extract: { names: ["h1"] },
  headers: { "X-A": "b" },
  accept_status: [404],
  retry: { on: ["5xx"], max: 0 },
};
const withFields = (scope, fields) => ({ ...firstRequest([scope]), fields });

export const SNIPPET_CALLS = [
  {
    call: withFields("scrape", { url: "https://example.com/lamp", ...OPTIONS }),
    prints: /example\.com\/lamp/,
  },
  {
    call: withFields("parse", { html: `<p>${AWKWARD}`, extract: { text: "p" } }),
    // A test key would answer with a sample, and parsing fetches nothing.
    mode: "live",
    prints: /\$a.* \{\$b\} \\?#\{c\} `d` \\+e/,
  },
  {
    call: withFields("stream", {
      urls: ["https://example.com/a", { url: "https://example.com/b", render: true }],
    }),
    prints: /example\.com\/b.*completed/s,
  },
  {
    call: { ...withFields("billing", { format: "csv" }), path: "/v1/usage", sdkMethod: "usage" },
    prints: /requests.*credits/,
  },
  { call: firstRequest(["serp"]), prints: /coffee/ },
  { call: firstRequest(["admin"]), prints: /Example key/ },
];
