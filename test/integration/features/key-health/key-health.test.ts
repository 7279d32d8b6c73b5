import { beforeAll, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { applyRemedy } from "@/lib/features/key-health/apply-remedy";
import { canRemedy, getKeyHealth, listKeyHealth } from "@/lib/features/key-health/read-key-health";
import { createKey } from "@/lib/features/keys/create-key";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { listExpiringKeys } from "@/lib/features/overview/list-expiring-keys";
import { useApi } from "@/test/support/api";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { addAddress, daysAgo, giveHistory } from "@/test/support/made-up-traffic";

const api = useApi();
let workspace;
beforeAll(async () => void (workspace = await makeWorkspace()));

const keyWith = async (history, fields = {}) =>
  giveHistory(await makeKey(workspace, { scopes: ["scrape"], ...fields }), history);
const kindsOf = async (key) => (await getKeyHealth(workspace.owner, key.id)).map(({ kind }) => kind);
const callers = (count, days) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`203.0.113.${n + 1}`, days]));
const IN_USE = { age: 40, scopes: { scrape: 0 } };
const TWO_SCOPES = { scopes: ["scrape", "serp"] };

test.each([
  ["a new key", {}, {}, []],
  ["364 days old", { ...IN_USE, age: 364 }, {}, []],
  ["a year old", { ...IN_USE, age: 366 }, {}, ["old"]],
  ["used 89 days ago", { age: 200, scopes: { scrape: 89 } }, TWO_SCOPES, []],
  ["used 91 days ago", { age: 200, scopes: { scrape: 91 } }, {}, ["unused"]],
  ["never used", { age: 91 }, {}, ["unused"]],
  ["a scope used 29 days ago", { age: 40, scopes: { scrape: 0, serp: 29 } }, TWO_SCOPES, []],
  ["a scope used 31 days ago", { age: 40, scopes: { scrape: 0, serp: 31 } }, TWO_SCOPES, ["unused_scopes"]],
  ["an idle scope on a young key", { ...IN_USE, age: 29 }, TWO_SCOPES, []],
  ["five settled addresses", { ...IN_USE, addresses: callers(5, 20) }, {}, ["no_allowlist"]],
  ["six addresses", { ...IN_USE, addresses: callers(6, 20) }, {}, []],
  [
    "an address first seen this week",
    { ...IN_USE, addresses: { ...callers(1, 20), "192.0.2.1": 3 } },
    {},
    [],
  ],
  [
    "an allow-list already",
    { ...IN_USE, addresses: callers(1, 20) },
    { ip_allowlist: ["203.0.113.0/24"] },
    [],
  ],
])("%s", async (_, history, fields, expected) => {
  expect(await kindsOf(await keyWith(history, fields))).toEqual(expected);
});

test("a key sent in a query string is to be rotated, and then revoked", async () => {
  const { owner } = workspace;
  const key = await makeKey(workspace);
  await api.get("/v1/balance", key.secret);
  expect(await kindsOf(key)).toEqual([]);
  await api.get(`/v1/keys?api_key=${key.secret}`);
  expect(await getKeyHealth(owner, key.id)).toMatchObject([
    { kind: "in_query", remedy: { action: "rotate" } },
  ]);
  expect(await kindsOf(await rotateKey(owner, key.id, {}))).toEqual([]);
  expect(await getKeyHealth(owner, key.id)).toMatchObject([{ remedy: { action: "revoke" } }]);
  await revokeKey(owner, key.id);
  expect(await kindsOf(key)).toEqual([]);
});

test("a key whose creator has left names them, and its replacement is sound", async () => {
  const developer = await makeMember(workspace, "developer");
  const key = await createKey(developer, { name: "Theirs", mode: "live", scopes: ["scrape"] });
  expect(await kindsOf(key)).toEqual([]);
  await db().membership.deleteMany({ where: { userId: developer.userId } });
  expect(await getKeyHealth(workspace.owner, key.id)).toMatchObject([
    { kind: "creator_left", detail: expect.stringContaining(developer.email) },
  ]);
  expect(await kindsOf(await rotateKey(workspace.owner, key.id, {}))).toEqual([]);
});

test("the remedies narrow the key as shown, and spare a scope that was just granted", async () => {
  const { owner } = workspace;
  const key = await keyWith({ ...IN_USE, addresses: { "203.0.113.9": 20, "2001:db8::1": 20 } }, TWO_SCOPES);
  await updateKey(owner, key.id, { scopes: ["scrape", "serp", "parse"] });
  await applyRemedy(owner, key.id, { action: "drop_scopes", values: ["serp"] });
  expect(
    await applyRemedy(owner, key.id, { action: "set_allowlist", values: ["203.0.113.9", "2001:db8::1"] }),
  ).toMatchObject({
    scopes: ["scrape", "parse"],
    ip_allowlist: ["203.0.113.9/32", "2001:db8::1/128"],
  });
  expect(await kindsOf(key)).toEqual([]);
});

test("a remedy that has gone stale is refused", async () => {
  const key = await keyWith({ ...IN_USE, addresses: callers(1, 20) });
  await addAddress(key, "192.0.2.1", Date.now());
  const applying = applyRemedy(workspace.owner, key.id, { action: "set_allowlist", values: ["203.0.113.1"] });
  await expect(applying).rejects.toMatchObject({ code: "conflict" });
});

test("a remedy is offered only to those who may apply it", async () => {
  const [author, colleague, viewer] = [
    await makeMember(workspace, "developer"),
    await makeMember(workspace, "developer"),
    await makeMember(workspace, "viewer"),
  ];
  const key = await giveHistory(await createKey(author, { name: "Own", mode: "live", ...TWO_SCOPES }), {
    ...IN_USE,
    age: 400,
  });
  const offers = async (actor) =>
    (await getKeyHealth(actor, key.id)).filter((one) => canRemedy(actor, one)).map(({ kind }) => kind);
  expect(await Promise.all([workspace.owner, author, colleague, viewer].map(offers))).toEqual([
    ["old", "unused_scopes"],
    ["unused_scopes"],
    [],
    [],
  ]);
  await expect(
    applyRemedy(colleague, key.id, { action: "drop_scopes", values: ["serp"] }),
  ).rejects.toMatchObject({ code: "forbidden" });
});

test("live and test keys are listed apart", async () => {
  const own = await makeWorkspace();
  for (const mode of ["live", "test"]) {
    await giveHistory(await makeKey(own, { name: mode, mode, expires_at: daysAgo(-5).toISOString() }), {
      age: 100,
    });
  }
  for (const mode of ["live", "test"]) {
    expect(await listKeyHealth(own.owner, mode)).toMatchObject([{ key: { name: mode } }]);
    expect(await listExpiringKeys(own.owner, mode)).toMatchObject([{ name: mode }]);
  }
});

test("expiring keys come soonest first, then those that lapsed this week with no replacement", async () => {
  const own = await makeWorkspace();
  for (const [name, days] of Object.entries({
    far: -31,
    later: -20,
    soon: -1,
    lapsed: 2,
    replaced: 2,
    forgotten: 8,
  })) {
    const { id } = await makeKey(own, { name });
    if (name === "replaced") await rotateKey(own.owner, id, {});
    await db().apiKey.update({ where: { id }, data: { expiresAt: daysAgo(days) } });
  }
  expect((await listExpiringKeys(own.owner, "live")).map(({ name }) => name)).toEqual([
    "soon",
    "later",
    "lapsed",
  ]);
});
