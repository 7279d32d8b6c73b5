import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { admit } from "@/lib/features/admission/admit";
import { MAX_CALLERS_PER_KEY } from "@/lib/features/admission/callers";
import { Charge } from "@/lib/features/admission/charge";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { readToken } from "@/lib/features/keys/token";
import { updateKey } from "@/lib/features/keys/update-key";
import { breakDownUsage } from "@/lib/features/usage/break-down-usage";
import { listRequests } from "@/lib/features/usage/requests/list-requests";
import { MAX_TAGS_A_DAY } from "@/lib/features/usage/storage/layout";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { countOutcomes } from "@/test/support/api-client";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { useScraping } from "@/test/support/scraping";
import { openStream } from "@/test/support/streams";
import { makeRequest } from "@/test/support/usage";

const rig = useScraping();
const { api } = rig;
const times = (count, call) => Promise.all(Array.from({ length: count }, (_, index) => call(index)));
const request = (secret, fields = {}) => ({
  key: readToken(secret),
  scope: "scrape",
  ip: null,
  cost: 0,
  endpoint: "test",
  ...fields,
});
const isAdmitted = (...given) =>
  admit(request(...given)).then(
    () => true,
    () => false,
  );
const admitted = async (count, call) => (await times(count, call)).filter(Boolean).length;
const rateOf = ({ headers }) =>
  ["limit", "remaining", "reset"].map((name) => headers.get(`x-ratelimit-${name}`));

test("a key fetches only its allowed domains, and verify checks the domain that it is given", async () => {
  const key = await makeKey(rig.workspace, { allowed_domains: "https://Example.com/shop, *.bücher.example" });
  expect(key.allowed_domains).toEqual(["example.com", "xn--bcher-kva.example"]);
  const url = rig.site.page("<p>Elsewhere</p>");
  const refused = await rig.scrape({ url }, key.secret);
  expect([refused.status, refused.body.error.code, rig.site.visits(url)]).toEqual([
    403,
    "domain_not_allowed",
    0,
  ]);

  const verify = async (domain) => (await api.verify(key.secret, { domain })).status;
  for (const domain of [undefined, "EXAMPLE.com.", "a.b.example.com", "https://www.BÜCHER.example/x"])
    expect(await verify(domain)).toBe(200);
  for (const domain of ["notexample.com", "example.com.evil.test", "https://example.com@evil.test/"])
    expect(await verify(domain)).toBe(403);
  expect(await verify("not a domain")).toBe(400);
  const charge = await Charge.open(request(key.secret, { domain: "example.com" }), 1000);
  expect(charge.admission.allowedDomains).toEqual(key.allowed_domains);
  expect((await updateKey(rig.workspace.owner, key.id, { allowed_domains: [] })).allowed_domains).toBeNull();
  expect((await rig.scrape({ url }, key.secret)).status).toBe(200);
});

test("the most per request counts paid retries", async () => {
  const key = await makeKey(rig.workspace, { max_request_cost: 5 });
  expect((await api.verify(key.secret, { cost: 6 })).body.error).toMatchObject({
    code: "cost_not_allowed",
    max_request_cost: 5,
  });
  const charge = await Charge.open(request(key.secret, { cost: 3 }), 1000);
  await charge.addRetry(2);
  await expect(charge.addRetry(1)).rejects.toMatchObject({ code: "cost_not_allowed" });
  expect(await rig.spent()).toBe(5);
});

test("metadata comes back from verify and /v1/me, which any key may call and which does not say who made it", async () => {
  const metadata = { client: "Müller & Söhne", "plan tier": 'a "b" \\ {c},\n' };
  const {
    secret,
    created_by: _person,
    created_by_key: _key,
    ...key
  } = await makeKey(rig.workspace, { scopes: ["parse"], metadata });
  expect((await api.get("/v1/me", secret)).body).toEqual({
    ...key,
    metadata,
    last_used_at: expect.any(String),
  });
  expect((await api.verify(secret, { scope: "parse" })).body.metadata).toEqual(metadata);
  expect((await api.verify(secret, { scope: "parse" }, { "idempotency-key": "k" })).body.metadata).toEqual(
    metadata,
  );

  const edit = (body) => api.patch(`/v1/keys/${key.id}`, rig.workspace.adminKey, body);
  const tooMany = Object.fromEntries(Array.from({ length: 21 }, (_, n) => [`name${n}`, ""]));
  for (const bad of [
    tooMany,
    { seats: 3 },
    { "": "x" },
    { long: "x".repeat(501) },
    ["a"],
    JSON.parse('{"__proto__":"x"}'),
  ]) {
    expect((await edit({ metadata: bad })).body.error.message).toMatch(/^metadata/);
  }
  expect((await edit({ metadata: { old: secret } })).text).not.toContain(secret);
  expect((await edit({ metadata: null })).body.metadata).toBeNull();
});

test("a suspended workspace is refused after the 401 checks and before the others", async () => {
  const { workspace } = rig;
  const [revoked, narrow] = [
    await makeKey(workspace),
    await makeKey(workspace, { ip_allowlist: "192.0.2.1" }),
  ];
  await revokeKey(workspace.owner, revoked.id);
  await db().wallet.update({ where: { workspaceId: workspace.id }, data: { suspendedAt: new Date() } });
  expect((await api.verify(revoked.secret)).status).toBe(401);
  const { status, body } = await api.verify(narrow.secret);
  expect([status, body.error.code, body.error.retryable]).toEqual([403, "workspace_suspended", false]);
});

test("replies carry the rate limit that has the fewest requests left", async () => {
  const key = await makeKey(await makeWorkspace({ plan: "pro" }), {
    rate_limit: { limit: 2, window_seconds: 3600 },
  });
  expect(rateOf(await api.get("/v1/me", key.secret))).toEqual(["2", "1", "1800"]);
  expect(rateOf(await api.verify(key.secret, {}, { "idempotency-key": "k" })).slice(0, 2)).toEqual([
    "2",
    "0",
  ]);
  const refused = await api.verify(key.secret);
  expect([refused.status, ...rateOf(refused).slice(0, 2)]).toEqual([429, "2", "0"]);
  expect(rateOf(await api.verify((await makeWorkspace({ plan: "pro" })).adminKey))).toEqual([
    "100",
    "99",
    "1",
  ]);
  expect(rateOf(await api.verify(rig.workspace.adminKey))).toEqual([null, null, null]);
});

// Calls made in one turn share a batch and so an instant, which makes these counts exact.
test("no flood of other requests uses up the allowance of management", async () => {
  const { adminKey } = await makeWorkspace({ plan: "free" });
  const kinds = [
    {},
    { scope: "any", metered: false },
    { scope: "billing", metered: false },
    { scope: "admin", metered: false },
  ];
  const counts = await Promise.all(kinds.map((kind) => admitted(30, () => isAdmitted(adminKey, kind))));
  expect(counts).toEqual([20, 0, 20, 20]);
});

test("a workspace's test keys share a burst of 100, which leaves them their management", async () => {
  const keys = await times(8, () => makeKey(rig.workspace, { mode: "test" }));
  const flood = admitted(140, (n) => isAdmitted(keys[n % 7].secret));
  expect(await Promise.all([flood, isAdmitted(keys[7].secret, { scope: "admin", metered: false })])).toEqual([
    100,
    true,
  ]);
});

test("a key and its replacement have one rate limit, and a raised one holds on the next request", async () => {
  const { owner } = rig.workspace;
  const old = await makeKey(rig.workspace, { rate_limit: { limit: 600, window_seconds: 60 } });
  const key = await rotateKey(owner, old.id);
  const hourly = { limit: 1, window_seconds: 3600 };
  await updateKey(owner, old.id, { rate_limit: hourly });
  expect((await api.get("/v1/me", key.secret)).body.rate_limit).toEqual(hourly);
  expect((await api.verify(old.secret)).status).toBe(429);
  await revokeKey(owner, old.id);
  await updateKey(owner, key.id, { rate_limit: { limit: 3, window_seconds: 3600 } });
  expect((await api.verify(key.secret)).status).toBe(200);

  // Tightening itself takes the second of three requests, and earns no fresh allowance.
  await api.patch(`/v1/keys/${key.id}`, key.secret, { rate_limit: { limit: 2, window_seconds: 3600 } });
  expect((await api.verify(key.secret)).status).toBe(429);
});

test("keys that an earlier version left with different limits wait only by their own", async () => {
  const old = await makeKey(rig.workspace, { rate_limit: { limit: 600, window_seconds: 60 } });
  const key = await rotateKey(rig.workspace.owner, old.id);
  await db().apiKey.update({ where: { id: old.id }, data: { rateLimit: 1, rateWindowSeconds: 3600 } });
  await api.verify(old.secret);
  expect((await api.verify(key.secret)).body.error.retry_after_ms).toBeLessThanOrEqual(100);
  await expect.poll(() => isAdmitted(key.secret)).toBe(true);
});

test("replies to a replaced key say so, until its rotation is cancelled", async () => {
  const { owner } = rig.workspace;
  const noticeOf = async ({ secret }) => {
    const { headers } = await api.get("/v1/me", secret);
    return [headers.get("deprecation"), headers.get("sunset")];
  };
  const old = await makeKey(rig.workspace);
  const cancelled = await rotateKey(owner, old.id);
  const since = ({ created_at }) => `@${Math.floor(Date.parse(created_at) / 1000)}`;
  expect([await noticeOf(old), await noticeOf(cancelled)]).toEqual([
    [since(cancelled), null],
    [null, null],
  ]);
  await revokeKey(owner, cancelled.id);
  expect(await noticeOf(old)).toEqual([null, null]);

  const key = await rotateKey(owner, old.id, { grace_seconds: 3600 });
  const { graceEndsAt } = await db().apiKey.findUniqueOrThrow({ where: { id: old.id } });
  expect(await noticeOf(old)).toEqual([since(key), graceEndsAt.toUTCString()]);
  expect((await api.verify(old.secret)).headers.get("sunset")).toBe(graceEndsAt.toUTCString());
});

test("callers are kept by address and user agent, with their longest silence, up to a limit", async () => {
  const key = await makeKey(rig.workspace);
  const where = { keyId: key.id };
  await api.get("/v1/me", key.secret, { "user-agent": `weekly-job ${key.secret}` });
  await api.verify(key.secret, { user_agent: "shop/2" });
  await db().keyCaller.updateMany({ where, data: { lastSeenAt: new Date(Date.now() - 604_800_000) } });
  await api.get("/v1/me", key.secret, { "user-agent": `weekly-job ${key.secret}` });
  const [weekly, shop] = await db().keyCaller.findMany({ where, orderBy: { firstSeenAt: "asc" } });
  expect([weekly.ip, weekly.userAgent, shop.ip, shop.userAgent]).toEqual([
    "127.0.0.1",
    `weekly-job ${key.hint}`,
    "203.0.113.7",
    "shop/2",
  ]);
  expect(weekly.longestGapSeconds).toBeGreaterThanOrEqual(604_800);

  await times(MAX_CALLERS_PER_KEY - 1, (n) =>
    isAdmitted(key.secret, { ip: "203.0.113.8", userAgent: `agent ${n}` }),
  );
  expect(await db().keyCaller.count({ where })).toBe(MAX_CALLERS_PER_KEY);
  expect(await db().keyCaller.count({ where: { ...where, userAgent: "shop/2" } })).toBe(0);
});

test("a tag, from the header or the body, is in usage and the request log", async () => {
  const { adminKey, owner } = rig.workspace;
  const tag = 'Müller, "(A)" \\ {1}';
  const scrape = (value) =>
    api.post("/v1/scrape", adminKey, { url: rig.site.page("<p>Hi</p>") }, { "x-hd-tag": value });
  const replies = [
    await scrape(Buffer.from(tag).toString("latin1")),
    await scrape(tag),
    await api.verify(adminKey, { tag: ` ${tag.normalize("NFD")} ` }, { "x-hd-tag": "overridden" }),
    await api.verify(adminKey, { tag: "" }),
    await scrape("x".repeat(101)),
    await api.verify(adminKey, { tag: "(other)" }),
  ];
  expect(countOutcomes(replies)).toEqual({ ok: 4, invalid_request: 2 });
  const { body } = await api.get("/v1/usage/breakdown?by=tag", adminKey);
  expect(body.data.map(({ id, credits }) => [id, credits])).toEqual([
    [tag, 3],
    ["", 1],
  ]);
  expect((await api.get(`/v1/usage?${new URLSearchParams({ tag })}`, adminKey)).body.total.credits).toBe(3);
  expect((await listRequests(owner, { tag })).data.map((row) => row.tag)).toEqual([tag, tag, tag]);
});

test("past a day's limit, usage sums further tags as one, and the log still finds each", async () => {
  const { owner } = rig.workspace;
  const key = await makeKey(rig.workspace);
  const at = Date.now() - 86_400_000;
  await times(MAX_TAGS_A_DAY + 3, (n) => makeRequest(key, { at, tag: `task ${1000 + n}` }));
  await rollUpUsage();
  const { data, groups } = await breakDownUsage(owner, { by: "tag" });
  expect([groups, data[0].id, data[0].credits]).toEqual([MAX_TAGS_A_DAY + 1, "(other)", 3]);
  expect((await listRequests(owner, { tag: `task ${1002 + MAX_TAGS_A_DAY}` })).data).toHaveLength(1);
});

test("a stream stops at a budget with every paid page delivered", async () => {
  const key = await makeKey(rig.workspace, { budget: { credits: 7, period: "month" } });
  const body = { urls: Array(30).fill(rig.site.page("<p>Hi</p>")), concurrency: 4 };
  const stream = await openStream(api.url, key.secret, { body, headers: { "x-hd-tag": "crawl" } });
  const events = await stream.read();
  expect(events.filter(({ event }) => event === "page")).toHaveLength(7);
  expect(events.at(-1)).toMatchObject({
    event: "end",
    data: { stop_reason: "budget_exceeded", credits_used: 7 },
  });
  expect((await breakDownUsage(rig.workspace.owner, { by: "tag" })).data[0]).toMatchObject({
    id: "crawl",
    credits: 7,
  });
});

test("the log keeps the message of a 400, without the values that it quotes", async () => {
  const { adminKey, owner } = rig.workspace;
  await api.post("/v1/keys", adminKey, {
    name: "New",
    mode: "live",
    scopes: ["scrape"],
    ip_allowlist: ["hunter2"],
  });
  const { body } = await rig.scrape({ url: "https://example.com/", colour: "red" });
  await api.get("/v1/keys/key_absent", adminKey);
  expect((await listRequests(owner)).data.map(({ message }) => message)).toEqual([
    null,
    body.error.message,
    'ip_allowlist: "…" is not an IP address or CIDR.',
  ]);
});
