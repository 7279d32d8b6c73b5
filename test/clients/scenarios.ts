// What every client must do, as data. play-scenario.ts explains the fields.

const PAGE = { a: "<h1>Lamp</h1>" };
const SCRAPE = { call: "scrape", arg: "{page a}" };
const UNAVAILABLE = { refuse: 503, error: { code: "unavailable", message: "Try again.", retryable: true } };
const JAPANESE = Object.fromEntries([..."abcdef"].map((name) => [name, `<p>${name}${"語".repeat(500)}`]));
const urlsOf = (pages) => Object.keys(pages).map((name) => `{page ${name}}`);
const pageEvent = (id) => `event: page\nid: ${id}\ndata: {"id":${id},"index":0,"html":"x","novel":[1]}\n\n`;

export const SCENARIOS = [
  {
    name: "scrapes, parses, and reads its balance, usage and limits",
    pages: PAGE,
    options: { tag: "nightly" },
    steps: [
      {
        ...SCRAPE,
        params: { extract: { title: "h1" }, formats: ["html", "text"], retry: { on: ["5xx"], max: 0 } },
        reply: {
          http_status: 200,
          html: PAGE.a,
          text: "Lamp",
          data: { title: "Lamp" },
          meta: { credits_used: 1 },
        },
      },
      {
        call: "parse",
        arg: "<b>Größe 語</b>",
        params: { extract: { size: "b" } },
        reply: { data: { size: "Größe 語" } },
      },
      { call: "balance", reply: { balance: 998, plan: "enterprise" } },
      {
        call: "usage",
        params: { range: "24h", tz: "Asia/Kolkata", tag: "nightly" },
        reply: { tz: "Asia/Kolkata", total: { credits: 2 } },
      },
      { call: "me", reply: { mode: "live", credits_used: 2 } },
    ],
    spent: 2,
  },
  {
    name: "searches with a test key",
    key: { mode: "test" },
    steps: [
      {
        call: "search",
        arg: "desk lamp & shade",
        params: { country: "us" },
        reply: { query: "desk lamp & shade", meta: { mode: "test" } },
      },
    ],
    spent: 0,
  },
  {
    name: "manages keys, and pages through their list",
    steps: [
      {
        call: "keys.create",
        params: {
          name: "Zoë & co",
          mode: "live",
          scopes: ["scrape"],
          credit_ceiling: 0,
          budget: { credits: 5, period: "day" },
        },
        reply: { name: "Zoë & co", credit_ceiling: 0, budget: { credits: 5, used: 0 } },
      },
      {
        call: "keys.update",
        arg: "{last id}",
        params: { disabled: true, credit_ceiling: 7 },
        reply: { status: "disabled", credit_ceiling: 7 },
      },
      {
        call: "keys.update",
        arg: "{last id}",
        params: { disabled: false, credit_ceiling: null },
        reply: { status: "active" },
        lacks: "credit_ceiling",
      },
      { call: "keys.rotate", arg: "{last id}", params: { grace_seconds: 60 }, reply: { name: "Zoë & co" } },
      { call: "keys.claim", arg: "{last id}", error: { kind: "conflict", status: 409 } },
      {
        call: "keys.revoke",
        arg: "{last id}",
        params: { reason: "Done" },
        reply: { revoked_reason: "Done" },
      },
      { call: "keys.get", arg: "{last id}", reply: { status: "revoked" } },
      {
        call: "keys.list",
        params: { limit: 1, q: "Zoë & co" },
        reply: [{ status: "revoked" }, { status: "active" }],
      },
      { call: "keys.get", arg: "key_nobody", error: { kind: "notfound", code: "not_found" } },
    ],
  },
  {
    name: "runs a job and cancels another",
    pages: { ...PAGE, gone: { status: 404 }, silent: { silent: true } },
    steps: [
      {
        call: "jobs.create",
        urls: ["{page a}", "{page gone}"],
        params: { concurrency: 1 },
        reply: { total: 2 },
      },
      { call: "jobs.wait", arg: "{last id}", reply: { status: "completed", done: 1, errored: 1 } },
      {
        call: "jobs.results",
        arg: "{last id}",
        reply: [
          { type: "page", html: PAGE.a },
          { type: "error", http_status: 404 },
        ],
      },
      { call: "jobs.create", urls: ["{page silent}"], reply: { total: 1 } },
      { call: "jobs.cancel", arg: "{last id}", reply: { status: "cancelled" } },
      { call: "jobs.list", params: { limit: 1 }, reply: [{ status: "cancelled" }, { status: "completed" }] },
    ],
    spent: 1,
  },
  {
    name: "never puts a secret in a URL",
    steps: [{ call: "keys.get", arg: "{key}", error: { kind: "configuration", retryable: false } }],
    requests: 0,
  },
  {
    name: "waits as long as a 429 asks, in its body or its header",
    pages: PAGE,
    faults: [
      {
        refuse: 429,
        error: { code: "rate_limited", message: "Slow down.", retryable: true, retry_after_s: 1 },
      },
      { refuse: 429, headers: { "retry-after": "1" } },
    ],
    steps: [{ ...SCRAPE, reply: { html: PAGE.a } }],
    requests: 3,
    leastGapMs: 990,
    spent: 1,
  },
  {
    name: "retries a proxy's HTML 502 and a dropped connection",
    pages: PAGE,
    faults: [{ refuse: 502 }, { hangUp: true }],
    steps: [{ ...SCRAPE, reply: { html: PAGE.a } }],
    requests: 3,
    oneIdempotencyKey: true,
  },
  {
    name: "is charged once when the reply is lost after the charge",
    pages: PAGE,
    faults: [{ cutAfter: 0 }, { cutAfter: 20 }],
    steps: [{ ...SCRAPE, reply: { html: PAGE.a } }],
    requests: 3,
    oneIdempotencyKey: true,
    spent: 1,
  },
  {
    name: "gives each call an idempotency key of its own",
    pages: PAGE,
    steps: [
      { ...SCRAPE, reply: {} },
      { ...SCRAPE, reply: {} },
    ],
    spent: 2,
  },
  {
    name: "does not retry a 402",
    pages: PAGE,
    key: { credit_ceiling: 0 },
    steps: [
      {
        ...SCRAPE,
        error: {
          kind: "credits",
          code: "key_ceiling_exceeded",
          status: 402,
          retryable: false,
          trace_id: "{trace id}",
        },
      },
    ],
    requests: 1,
  },
  {
    name: "gives up after three retries",
    faults: Array(9).fill(UNAVAILABLE),
    steps: [{ call: "balance", error: { kind: "server", code: "unavailable", retryable: true } }],
    requests: 4,
  },
  {
    name: "does not retry when retries are off",
    options: { max_retries: 0 },
    faults: [{ hangUp: true }],
    steps: [{ call: "balance", error: { kind: "connection", code: "connection_failed", retryable: true } }],
    requests: 1,
  },
  {
    name: "takes the reply's word on what is retryable",
    faults: [
      { refuse: 409, error: { code: "novel_code", message: "Again.", retryable: true } },
      { refuse: 502, error: { code: "upstream_failed", message: "For good.", retryable: false } },
    ],
    steps: [{ call: "balance", error: { kind: "upstream", retryable: false } }],
    requests: 2,
  },
  {
    name: "follows no redirect",
    faults: [{ refuse: 302, headers: { location: "/v1/balance" } }],
    steps: [{ call: "balance", error: { code: "unexpected_reply", status: 302, retryable: false } }],
    requests: 1,
  },
  {
    name: "keeps the key out of an error that echoes it",
    faults: [
      { refuse: 400, error: { code: "invalid_request", message: "Bad header: {key}", retryable: false } },
    ],
    steps: [{ call: "balance", error: { kind: "invalidrequest" } }],
  },
  {
    name: "times out",
    options: { timeout: 1, max_retries: 0 },
    faults: [{ silent: true }],
    steps: [{ call: "balance", error: { kind: "connection", code: "timeout", retryable: true } }],
  },
  {
    name: "can be cancelled while it waits to retry",
    // PHP runs one thing at a time, so nothing could do the cancelling.
    notIn: ["PHP"],
    faults: [{ refuse: 429, headers: { "retry-after": "3600" } }],
    steps: [{ call: "balance", cancel_after: 1, error: { kind: "cancelled" } }],
  },
  {
    name: "tolerates unknown fields and events, CRLF, comments and a repeated result",
    faults: [
      { answer: '{"balance":5,"plan":"galactic","novel":{"a":[1]}}', type: "application/json" },
      {
        answer: `: hello\n\nevent: novel\ndata: not JSON\n\n${pageEvent(1)}${pageEvent(1)}event:end\r\ndata:{"status":\r\ndata:"novel"}\r\n\r\n`,
        type: "text/event-stream",
      },
    ],
    steps: [
      { call: "balance", reply: { balance: 5, plan: "galactic" } },
      { call: "stream", urls: ["https://example.com"], results: ["x"], end: "novel" },
    ],
  },
  {
    name: "streams pages and errors, with options for one URL",
    pages: { ...PAGE, gone: { status: 404 }, kept: { status: 404, html: "Missing" } },
    steps: [
      {
        call: "stream",
        urls: ["{page a}", "{page gone}", { url: "{page kept}", accept_status: [404] }],
        results: [PAGE.a, "upstream_failed", "Missing"],
        end: "completed",
      },
    ],
    spent: 2,
  },
  {
    name: "resumes a stream that is cut inside an event and inside a character, refused, and left silent",
    pages: JAPANESE,
    options: { stream_timeout: 3 },
    faults: [
      { loseHeaders: true },
      { cutInside: '"html"' },
      UNAVAILABLE,
      { cutInside: "語", skip: 700 },
      { cutAfter: 2500, silent: true },
    ],
    steps: [
      {
        call: "stream",
        urls: urlsOf(JAPANESE),
        params: { concurrency: 2 },
        results: Object.values(JAPANESE),
        end: "completed",
      },
    ],
    everyFaultPlayed: true,
    spent: 6,
  },
  {
    name: "gives up resuming in the end",
    pages: PAGE,
    options: { max_resumes: 2 },
    faults: [{ cutAfter: 0 }, ...Array(9).fill({ hangUp: true })],
    steps: [{ call: "stream", urls: ["{page a}"], results: [], error: { kind: "connection" } }],
    requests: 3,
  },
  {
    name: "reads a 25 MB event",
    pages: { huge: { bytes: 25_000_000 } },
    steps: [{ call: "stream", urls: ["{page huge}"], results: ["25000000 characters"], end: "completed" }],
    requests: 1,
  },
  {
    name: "ends with a typed error when the key is revoked in mid-stream",
    pages: { ...PAGE, silent: { silent: true } },
    steps: [
      {
        call: "stream",
        urls: ["{page a}", "{page silent}"],
        afterFirstResult: "revoke",
        results: [PAGE.a],
        error: { kind: "authrevoked", code: "revoked", retryable: false, trace_id: "{trace id}" },
      },
    ],
    requests: 1,
    spent: 1,
  },
  {
    name: "reads only as fast as the caller, and closes when the caller leaves",
    pages: { large: { bytes: 2_000_000 } },
    steps: [
      {
        call: "stream",
        urls: Array(60).fill("{page large}"),
        params: { concurrency: 2 },
        afterFirstResult: "stall and leave",
        results: ["2000000 characters"],
      },
    ],
    mostFetches: 30,
  },
  {
    name: "takes up a stream that it left",
    pages: { ...PAGE, b: "<h1>Desk</h1>" },
    steps: [
      {
        call: "stream",
        urls: ["{page a}", "{page b}"],
        params: { concurrency: 1 },
        afterFirstResult: "leave",
        results: [PAGE.a],
      },
      {
        call: "resume_stream",
        arg: "{last id}",
        last_event_id: 1,
        results: ["<h1>Desk</h1>"],
        end: "completed",
      },
    ],
    spent: 2,
  },
];
