import { expect, test } from "vitest";
import { z } from "zod";
import { ALL_ROUTES } from "@/lib/edges/api/all-routes";
import { keyedRoute, meteredRoute } from "@/lib/edges/api/route";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { createKey } from "@/lib/features/keys/create-key";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { grantCredits } from "@/lib/features/ledger/grant-credits";
import { useApi } from "@/test/support/api";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { seal, unseal } from "@/lib/base/secrets/seal";

let runs = 0;
let duringWork = async () => {};
const spec = { method: "POST", tag: "Test", summary: "Test" };
const api = useApi([
  ...ALL_ROUTES,
  meteredRoute({
    ...spec,
    path: "/v1/work",
    scope: "scrape",
    input: z.object({ a: z.number().optional(), b: z.number().optional(), fail: z.string().optional() }),
    price: () => ({ cost: 3, timeLimitMs: 20_000 }),
    async handle({ input }) {
      const run = ++runs;
      await duringWork();
      if (input.fail) throw new AppError(input.fail, "It failed.");
      return { run };
    },
  }),
  keyedRoute({
    ...spec,
    path: "/v1/create-then-crash",
    scope: "admin",
    async handle({ actor }) {
      await createKey(actor, { name: "Half done", mode: "live", scopes: ["scrape"] });
      throw new Error("crash");
    },
  }),
]);
const once = (key) => ({ "idempotency-key": key });
const work = (secret, body, key = "k") => api.post("/v1/work", secret, body, once(key));

test("50 concurrent duplicates do the work once and pay once", async () => {
  const workspace = await makeWorkspace({ credits: 3 });
  const before = runs;
  const replies = await Promise.all(Array.from({ length: 50 }, () => work(workspace.adminKey, { a: 1 })));
  expect(replies.map(({ body }) => body)).toEqual(Array(50).fill({ run: before + 1 }));
  expect(replies.filter(({ headers }) => headers.has("idempotent-replayed"))).toHaveLength(49);
  expect(await balanceOf(workspace)).toBe(0);
});

test("field order and spacing do not make a different request; another value does", async () => {
  const { adminKey } = await makeWorkspace();
  const first = await work(adminKey, '{"a":1,"b":2}');
  expect((await work(adminKey, '{ "b": 2,\r\n "a": 1 }')).body).toEqual(first.body);
  const other = await work(adminKey, { a: 1, b: 3 });
  expect([other.status, other.body.error.code]).toEqual([409, "idempotency_conflict"]);
});

test("a key is scoped to its workspace, mode and route, and lasts 24 hours", async () => {
  const [one, two] = await Promise.all([makeWorkspace(), makeWorkspace()]);
  const testKey = await makeKey(one, { mode: "test" });
  const before = runs;
  for (const secret of [one.adminKey, two.adminKey, testKey.secret, one.adminKey]) await work(secret, {});
  expect(runs - before).toBe(3);
  expect((await api.verify(one.adminKey, {}, once("k"))).status).toBe(200);

  await db().$executeRaw`UPDATE idempotency_records SET expires_at = expires_at - interval '24 hours'`;
  expect((await work(one.adminKey, { a: 9 })).body).toEqual({ run: before + 4 });
});

test("a replay passes the key checks first", async () => {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace);
  await work(key.secret, {});
  await revokeKey(workspace.owner, key.id);
  expect((await work(key.secret, {})).body.error.code).toBe("revoked");
});

test("a retryable failure and a refusal are not stored; a final failure is", async () => {
  const workspace = await makeWorkspace({ credits: 0 });
  expect((await work(workspace.adminKey, {})).status).toBe(402);
  await grantCredits(workspace.system, { credits: 6, reason: "Top-up" });
  expect((await work(workspace.adminKey, {})).status).toBe(200);

  for (const [fail, status, expectedRuns] of [
    ["upstream_failed", 502, 2],
    ["aup_violation", 451, 1],
  ]) {
    const before = runs;
    for (let attempt = 0; attempt < 2; attempt++)
      expect((await work(workspace.adminKey, { fail }, fail)).status).toBe(status);
    expect(runs - before).toBe(expectedRuns);
  }
  expect(await balanceOf(workspace)).toBe(3);
});

test("when a stalled holder's lease is taken over, only one of the two pays", async () => {
  const workspace = await makeWorkspace({ credits: 10 });
  let takeover;
  duringWork = async () => {
    duringWork = async () => {};
    await db()
      .$executeRaw`UPDATE idempotency_records SET expires_at = now() - interval '1 second' WHERE reply IS NULL`;
    takeover = await work(workspace.adminKey, {});
  };
  expect((await work(workspace.adminKey, {})).status).toBe(503);
  expect((await work(workspace.adminKey, {})).body).toEqual(takeover.body);
  expect(await balanceOf(workspace)).toBe(7);
});

test("a replayed key creation returns the same secret, which is not stored in the clear", async () => {
  const workspace = await makeWorkspace();
  const create = () =>
    api.post("/v1/keys", workspace.adminKey, { name: "Once", mode: "live", scopes: ["scrape"] }, once("k"));
  const [first, second] = await Promise.all([create(), create()]);
  expect([second.status, second.body]).toEqual([201, first.body]);
  expect(await db().apiKey.count({ where: { workspaceId: workspace.id, name: "Once" } })).toBe(1);
  for (const { reply } of await db().idempotencyRecord.findMany()) {
    expect(reply + Buffer.from(reply.slice(3), "base64url").toString()).not.toContain(first.body.secret);
  }
});

test("a reply that holds a secret opens only with the token that asked for it", async () => {
  const workspace = await makeWorkspace();
  const other = await makeKey(workspace);
  const create = (key, name = "secret") =>
    api.post("/v1/keys", key, { name: "Once", mode: "live", scopes: ["scrape"] }, once(name));
  const first = await create(workspace.adminKey);
  const stolen = await create(other.secret);
  expect([stolen.status, stolen.body.error.code]).toEqual([409, "idempotency_conflict"]);
  expect((await create(workspace.adminKey)).body).toEqual(first.body);

  // The row and AUTH_SECRET together give the refusal that an earlier version replays, and no secret.
  const holderId = first.headers.get("x-hd-trace-id").slice("tr_".length);
  const { id, reply } = await db().idempotencyRecord.findFirstOrThrow({ where: { holderId } });
  const opened = JSON.parse(unseal(reply, id));
  expect(Object.keys(opened)).toEqual(["sealedValue", "error"]);
  for (const purpose of [id, `idempotent reply for ${sha256Hex(workspace.adminKey)}`]) {
    expect(() => unseal(opened.sealedValue, purpose)).toThrow();
  }

  // As an earlier version stored it.
  await db().idempotencyRecord.update({
    where: { id },
    data: { reply: seal(JSON.stringify({ value: first.body }), id) },
  });
  expect((await create(other.secret)).status).toBe(409);
  expect((await create(workspace.adminKey)).body).toEqual(first.body);

  const addProject = (key) => api.post("/v1/projects", key, { name: "Once" }, once("no secret"));
  expect((await addProject(workspace.adminKey)).body).toEqual((await addProject(other.secret)).body);
});

test("a change whose reply was never stored is rolled back", async () => {
  const workspace = await makeWorkspace();
  expect((await api.post("/v1/create-then-crash", workspace.adminKey, {}, once("k"))).status).toBe(500);
  expect(await db().apiKey.count({ where: { workspaceId: workspace.id, name: "Half done" } })).toBe(0);
});

test("the same Idempotency-Key on another key's rotation conflicts instead of replaying", async () => {
  const workspace = await makeWorkspace();
  const [one, two] = await Promise.all([makeKey(workspace), makeKey(workspace)]);
  expect((await api.post(`/v1/keys/${one.id}/rotate`, workspace.adminKey, {}, once("k"))).status).toBe(201);
  expect((await api.post(`/v1/keys/${two.id}/rotate`, workspace.adminKey, {}, once("k"))).status).toBe(409);
});

test("a repeated verify gives the same charge", async () => {
  const workspace = await makeWorkspace({ credits: 5 });
  const [first, second] = await Promise.all(
    [1, 2].map(() => api.verify(workspace.adminKey, { cost: 5 }, once("v"))),
  );
  expect(second.body).toEqual({ ...first.body, credits_charged: 5 });
  expect(await balanceOf(workspace)).toBe(0);
});

test("an Idempotency-Key holds up to 256 characters", async () => {
  const { adminKey } = await makeWorkspace();
  expect((await work(adminKey, {}, "k".repeat(256))).status).toBe(200);
  expect((await work(adminKey, {}, "k".repeat(257))).body.error.fields).toHaveProperty("Idempotency-Key");
});

test.each(["revoked", "unauthorized_ip", "key_ceiling_exceeded"])(
  "a billed retry refused as %s is not replayed to the key that tries next",
  async (fail) => {
    const workspace = await makeWorkspace();
    await work(workspace.adminKey, { fail });
    const before = runs;
    await work((await makeKey(workspace)).secret, { fail });
    expect(runs).toBe(before + 1);
  },
);
