import { beforeAll, expect, test } from "vitest";
import { mintToken, newKeyId } from "@/lib/features/keys/token";
import { useApi } from "@/test/support/api";
import { balanceOf, makeWorkspace } from "@/test/support/fixtures";

const api = useApi();
let workspace;
beforeAll(async () => {
  workspace = await makeWorkspace();
});
const create = (body, headers?) => api.post("/v1/keys", workspace.adminKey, body, headers);
const GOOD = '{\r\n "name": " Zürich ", "mode": "LIVE", "scopes": ["Serp", " scrape", "serp"]\r\n}\r\n';

test.each([
  ["Windows line ends and mixed case", GOOD, {}],
  ["a byte-order mark", `\uFEFF${GOOD}`, {}],
  ["UTF-16 little-endian", Buffer.from(`\uFEFF${GOOD}`, "utf16le"), {}],
  ["UTF-16 big-endian", Buffer.from(`\uFEFF${GOOD}`, "utf16le").swap16(), {}],
  ["curl's default content type", GOOD, { "content-type": "application/x-www-form-urlencoded" }],
  ["plain text as its content type", GOOD, { "content-type": "text/plain" }],
])("a body with %s is read", async (_, body, headers) => {
  expect((await create(body, headers)).body).toMatchObject({
    name: "Zürich",
    mode: "live",
    scopes: ["scrape", "serp"],
  });
});

test.each([
  ["broken JSON", '{"name": "a",}', 400, /not valid JSON/],
  ["single quotes", "{'name': 'a'}", 400, /double quotes/],
  ["a form", "name=a&mode=live", 400, /looks like a form/],
  ["an array", "[]", 400, /JSON object/],
  ["Latin-1", Buffer.from(GOOD, "latin1"), 400, /UTF-8/],
  ["a NUL", '{"name": "a\\u0000"}', 400, /^name: .*NUL/],
  ["a NUL in a field's name", '{"a\\u0000": 1}', 400, /NUL/],
  ["half a surrogate pair", '{"scopes": ["\\ud800"]}', 400, /^scopes\.0: /],
  ["a number too large for a double", '{"credit_ceiling": 1e999}', 400, /^credit_ceiling: /],
  ["a prototype field", '{"name":"a","mode":"live","scopes":["scrape"],"__proto__":{}}', 400, /__proto__/],
  ["deep nesting", `{"name":${"[".repeat(100_000)}${"]".repeat(100_000)}}`, 413, /32 levels/],
  ["too many bytes", JSON.stringify({ name: "a".repeat(300_000) }), 413, /262144 bytes/],
])("a body with %s is refused, naming the cause", async (_, body, status, message) => {
  const reply = await create(body);
  expect([reply.status, reply.body.error.message]).toEqual([status, expect.stringMatching(message)]);
});

test.each([-1, 1.5, "1", 1e10, 1e30, null])("a cost of %s is refused", async (cost) => {
  expect(Object.keys((await api.verify(workspace.adminKey, { cost })).body.error.fields)).toEqual(["cost"]);
  expect(await balanceOf(workspace)).toBe(1000);
});

test.each([
  ["/v1/nowhere", 404],
  ["/v1/keys/%00", 400],
  ["/v1/keys/%zz", 400],
  [`/v1/keys/${"a".repeat(500)}`, 404],
  ["/v1/keys?limit=101", 400],
  ["/v1/keys?cursor=nonsense", 400],
  ["/v1/keys?q=%00", 400],
  ["/v1/keys?staus=active", 400],
  ["/v1/balance?verbose=1", 400],
])("GET %s answers %i in the error format", async (path, status) => {
  const reply = await api.get(path, workspace.adminKey);
  expect([reply.status, reply.body.error]).toEqual([
    status,
    expect.objectContaining({ retryable: false, trace_id: expect.any(String) }),
  ]);
});

test("a restriction sent in the query of a POST is refused, not dropped", async () => {
  const reply = await api.post("/v1/keys?credit_ceiling=5", workspace.adminKey, GOOD);
  expect(reply.body.error.fields).toEqual({ credit_ceiling: "Unknown field." });
});

test("no error repeats a key", async () => {
  const token = mintToken("live", newKeyId());
  const replies = await Promise.all([
    create({ [token]: 1, ip_allowlist: [token] }),
    create(`{"name": ${token}}`),
    api.get(`/v1/${token}`),
  ]);
  for (const { status, text } of replies) {
    expect(status).toBeGreaterThanOrEqual(400);
    expect(text).not.toContain(token.slice(14, 22));
  }
});

test("null in a POST and a blank in a query count as not sent", async () => {
  const unset = { project_id: null, ip_allowlist: null, credit_ceiling: null, expires_at: null };
  const { status, body: key } = await create({ name: "a", mode: "test", scopes: ["scrape"], ...unset });
  expect(status).toBe(201);
  const url = "https://fixtures.hypedata.io/200";
  const options = {
    render: null,
    proxy_type: null,
    country: null,
    extract: null,
    retry: null,
    timeout_ms: null,
  };
  const replies = [
    await api.post("/v1/scrape", key.secret, { url, ...options }),
    await api.get(`/v1/scrape?url=${url}&render=&country=&extract=&timeout_ms=`, key.secret),
    await api.verify(key.secret, { endpoint: null }),
    await api.get("/v1/keys?limit=&cursor=&mode=", workspace.adminKey),
    await api.get("/v1/usage?from=&to=&tz=&interval=&key_id=", workspace.adminKey),
  ];
  expect(replies.map((reply) => reply.status)).toEqual([200, 200, 200, 200, 200]);
});

test("null is still refused where it is required, unknown or asks for a change, and still lifts an expiry", async () => {
  const { adminKey } = await makeWorkspace();
  const fields = { name: "a", mode: "live", scopes: ["scrape"] };
  const refused = await api.post("/v1/keys", adminKey, { ...fields, name: null, ceiling: null });
  expect(refused.body.error.fields).toEqual({ name: "This field is required.", ceiling: "Unknown field." });
  expect(refused.body.error.message).toBe("name: This field is required. ceiling: Unknown field.");
  const { body: key } = await api.post("/v1/keys", adminKey, { ...fields, expires_at: "2999-01-01" });
  expect((await api.patch(`/v1/keys/${key.id}`, adminKey, { scopes: null })).status).toBe(400);
  const rotated = await api.post(`/v1/keys/${key.id}/rotate`, adminKey, {
    grace_seconds: null,
    expires_at: null,
  });
  expect(rotated.body).toMatchObject({ replaces: key.id, expires_at: null });
});
