import { describe, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { getKey } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { mintToken, newKeyId } from "@/lib/features/keys/token";
import { updateKey } from "@/lib/features/keys/update-key";
import { grantCredits } from "@/lib/features/ledger/grant-credits";
import { useApi } from "@/test/support/api";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";

const api = useApi();

function expectRefusal(reply, status, code, extra = {}) {
  expect(reply.body.error).toMatchObject({ code, message: expect.any(String), ...extra });
  expect(reply.status).toBe(status);
  expect(reply.body.error.trace_id).toBe(reply.headers.get("x-hd-trace-id"));
  expect(reply.body.error.retryable).toBe(status === 429);
  expect(reply.headers.get("www-authenticate")).toBe(
    status > 400 && status <= 403 ? `Bearer error="${code}"` : null,
  );
}

describe("presenting a key", () => {
  test("missing, malformed and unknown keys are told apart", async () => {
    const madeUp = mintToken("live", newKeyId());
    expectRefusal(await api.get("/v1/balance"), 401, "missing_credentials");
    expectRefusal(
      await api.get("/v1/balance", undefined, { authorization: "Bearer" }),
      401,
      "missing_credentials",
    );
    expectRefusal(await api.get("/v1/balance", madeUp.slice(0, -1)), 401, "malformed_token");
    expectRefusal(await api.get("/v1/balance", `${madeUp}x`), 401, "malformed_token");
    expectRefusal(
      await api.get("/v1/balance", undefined, { authorization: "Basic eDp5" }),
      401,
      "malformed_token",
    );
    expectRefusal(await api.get("/v1/balance", madeUp), 401, "unknown_key");
    expectRefusal(await api.get("/v1/balance", `${madeUp.slice(0, -2)}_-`), 401, "unknown_key");
    expectRefusal(await api.verify(undefined), 401, "missing_credentials");
    expectRefusal(await api.verify("nonsense"), 401, "malformed_token");
    expectRefusal(await api.verify(madeUp), 401, "unknown_key");
  });

  test("the scheme may be in any case, and a key in the query works but is noted", async () => {
    const workspace = await makeWorkspace();
    const key = await makeKey(workspace);
    const noted = () => db().keyScopeUse.count({ where: { keyId: key.id, lastInQueryAt: { not: null } } });

    const reply = await api.get("/v1/balance", undefined, { authorization: `bEARER   ${key.secret}` });
    expect(reply.body).toMatchObject({ balance: 1000, plan: "enterprise" });
    expect(await noted()).toBe(0);
    expect((await api.get(`/v1/balance?api_key=${key.secret}`)).status).toBe(200);
    expect(await noted()).toBe(1);
  });

  test("the service routes need the service token, and are closed without one", async () => {
    const { adminKey } = await makeWorkspace();
    expectRefusal(await api.post("/v1/service/verify", adminKey, {}), 401, "invalid_service_token");
    expectRefusal(await api.post("/v1/service/refund", undefined, {}), 401, "invalid_service_token");
    const { SERVICE_TOKEN } = process.env;
    applySettings({ SERVICE_TOKEN: "" });
    const closed = await api.verify(adminKey).finally(() => applySettings({ SERVICE_TOKEN }));
    expectRefusal(closed, 401, "invalid_service_token");
  });
});

test("a key with every fault shows them in order as each is mended, and pays only when admitted", async () => {
  const workspace = await makeWorkspace({ credits: 0 });
  const key = await makeKey(workspace, { scopes: ["serp"], rate_limit: { limit: 1, window_seconds: 3600 } });
  const edit = (changes) => updateKey(workspace.owner, key.id, changes);
  const store = (data) => db().apiKey.update({ where: { id: key.id }, data });
  const next = () => api.verify(key.secret, { cost: 5 });
  await api.verify(key.secret, { scope: "serp", cost: 0 });
  await edit({ ip_allowlist: ["198.51.100.0/24"], credit_ceiling: 4, disabled: true });
  const past = new Date("2026-01-02T03:04:05.678Z");
  await store({ expiresAt: past, revokedAt: past, revokedReason: "Retired" });

  expectRefusal(await next(), 401, "revoked", { revoked_at: past.toISOString(), reason: "Retired" });
  await store({ revokedAt: null });
  expectRefusal(await next(), 401, "expired", { expired_at: past.toISOString() });
  await edit({ expires_at: null });
  expectRefusal(await next(), 401, "disabled");
  await edit({ disabled: false });
  expectRefusal(await next(), 403, "unauthorized_ip");
  await edit({ ip_allowlist: [] });
  expectRefusal(await next(), 403, "insufficient_scope", { required_scope: "scrape" });
  await edit({ scopes: ["scrape"] });
  const limited = await next();
  expectRefusal(limited, 429, "rate_limited");
  expect(limited.body.error.retry_after_s).toBeGreaterThan(3400);
  expect(limited.headers.get("retry-after")).toBe(String(limited.body.error.retry_after_s));
  await edit({ rate_limit: null });
  expectRefusal(await next(), 402, "key_ceiling_exceeded");
  await edit({ credit_ceiling: 5 });
  expectRefusal(await next(), 402, "workspace_balance");
  await grantCredits(workspace.system, { credits: 7, reason: "Top-up" });

  expect((await next()).body).toEqual({
    key_id: key.id,
    workspace_id: workspace.id,
    mode: "live",
    charge_id: expect.stringMatching(/^ch_/),
    credits_charged: 5,
    metadata: null,
    balance: 2,
  });
});

test("key checks rank before a bad body", async () => {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace);
  expectRefusal(await api.post("/v1/keys", key.secret, "{"), 400, "invalid_request");
  await revokeKey(workspace.owner, key.id);
  expectRefusal(await api.post("/v1/keys", key.secret, "{"), 401, "revoked");
});

test("a reached ceiling refuses even free routes, and 0 is a ceiling; an empty balance refuses only what costs", async () => {
  const workspace = await makeWorkspace({ credits: 0 });
  const capped = await makeKey(workspace, { credit_ceiling: 0 });
  expectRefusal(await api.get("/v1/balance", capped.secret), 402, "key_ceiling_exceeded");
  expectRefusal(await api.verify(workspace.adminKey), 402, "workspace_balance");
  expect((await api.get("/v1/balance", workspace.adminKey)).body.balance).toBe(0);
});

test("no scope implies another", async () => {
  const key = await makeKey(await makeWorkspace(), { scopes: ["admin"] });
  expectRefusal(await api.get("/v1/balance", key.secret), 403, "insufficient_scope", {
    required_scope: "billing",
  });
});

test("a test key is never charged", async () => {
  const workspace = await makeWorkspace({ credits: 0 });
  const key = await makeKey(workspace, { mode: "test" });
  expect((await api.verify(key.secret, { cost: 25 })).body).toMatchObject({
    mode: "test",
    credits_charged: 0,
  });
  expect(await balanceOf(workspace)).toBe(0);
  expect((await getKey(workspace.owner, key.id)).credits_used).toBe(0);
});

describe("allow-lists", () => {
  test.each([
    ["203.0.113.7", 200],
    ["::ffff:203.0.113.7", 200],
    ["::FFFF:cb00:7107", 200],
    ["2001:DB8:0:0::1", 200],
    ["203.0.114.7", 403],
    ["2001:db9::1", 403],
    ["::cb00:7107", 403],
    ["203.0.113.007", 400],
  ])("one list of IPv4 and IPv6 answers %s with %i", async (ip, status) => {
    const key = await makeKey(await makeWorkspace(), { ip_allowlist: ["203.0.113.0/24", "2001:db8::/32"] });
    expect((await api.verify(key.secret, { ip })).status).toBe(status);
  });

  test("X-Forwarded-For counts only from a trusted proxy, and only its own entry", async () => {
    const key = await makeKey(await makeWorkspace(), { ip_allowlist: "203.0.113.0/24" });
    const via = async (chain) =>
      (await api.get("/v1/balance", key.secret, { "x-forwarded-for": chain })).status;
    expect(await via("203.0.113.7")).toBe(403);

    applySettings({ TRUSTED_PROXIES: "127.0.0.1" });
    try {
      expect(await via("203.0.113.7")).toBe(200);
      expect(await via("198.51.100.1, 203.0.113.7")).toBe(200);
      expect(await via("203.0.113.7, 198.51.100.1")).toBe(403);
      expect(await via("203.0.113.7, unknown")).toBe(403);
    } finally {
      applySettings({ TRUSTED_PROXIES: undefined });
    }
  });
});
