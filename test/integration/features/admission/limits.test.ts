import { expect, test } from "vitest";
import { admit } from "@/lib/features/admission/admit";
import { newRequestId } from "@/lib/base/tracing/request-id";
import { db } from "@/lib/base/db/client";
import { withConnection } from "@/lib/base/db/with-connection";
import { mintToken, newKeyId, readToken } from "@/lib/features/keys/token";
import { updateKey } from "@/lib/features/keys/update-key";
import { useApi } from "@/test/support/api";
import { countOutcomes } from "@/test/support/api-client";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";

const api = useApi();
const times = (count, call) => Promise.all(Array.from({ length: count }, (_, index) => call(index)));

function outcomeOf(secret, fields = {}) {
  return admit({
    key: readToken(secret),
    scope: "scrape",
    ip: null,
    cost: 1,
    endpoint: "limits",
    ...fields,
  }).then(
    () => "ok",
    (error) => error.code,
  );
}
const admitted = (outcomes) => outcomes.filter((outcome) => outcome === "ok").length;

test("500 concurrent calls under a ceiling of 100 admit exactly 100, and raising it works at once", async () => {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace, { credit_ceiling: 100 });
  expect(countOutcomes(await times(500, () => api.verify(key.secret)))).toEqual({
    ok: 100,
    key_ceiling_exceeded: 400,
  });
  expect(await balanceOf(workspace)).toBe(900);

  await updateKey(workspace.owner, key.id, { credit_ceiling: 101 });
  expect((await api.verify(key.secret)).status).toBe(200);
  expect((await api.verify(key.secret)).status).toBe(402);
});

test("500 concurrent calls by five keys on a balance of 100 admit exactly 100, each at its own balance", async () => {
  const workspace = await makeWorkspace({ credits: 100 });
  const keys = await times(5, () => makeKey(workspace));
  const replies = await times(500, (index) => api.verify(keys[index % 5].secret));
  expect(countOutcomes(replies)).toEqual({ ok: 100, workspace_balance: 400 });
  expect(new Set(replies.filter(({ status }) => status === 200).map(({ body }) => body.balance)).size).toBe(
    100,
  );
  expect(await balanceOf(workspace)).toBe(0);
});

// Calls made in one turn share a batch and so an instant, which makes these counts exact.
test("the plan's rate is shared by live keys; each test key has a burst of 20 of its own", async () => {
  const workspace = await makeWorkspace({ plan: "pro" });
  const [one, two, testKey] = await Promise.all(
    ["live", "live", "test"].map((mode) => makeKey(workspace, { mode })),
  );
  const [live, tests] = await Promise.all([
    times(150, (index) => outcomeOf((index % 2 ? one : two).secret)),
    times(50, () => outcomeOf(testKey.secret)),
  ]);
  expect([admitted(live), admitted(tests)]).toEqual([100, 20]);
  expect(new Set([...live, ...tests])).toEqual(new Set(["ok", "rate_limited"]));
  await expect.poll(() => outcomeOf(testKey.secret)).toBe("ok");
});

test("a flood of refusals is counted in full but logs only 100 rows", async () => {
  const key = await makeKey(await makeWorkspace(), { credit_ceiling: 0 });
  const now = Date.now();
  for (let round = 0; round < 3; round++)
    await times(150, () => outcomeOf(key.secret, { id: newRequestId(now) }));
  expect(await db().requestLog.count({ where: { keyId: key.id } })).toBe(100);
  expect(await db().usageBucket.findMany({ where: { keyId: key.id } })).toMatchObject([
    { requests: 450n, credits: 0n },
  ]);
});

test("a row that Postgres refuses fails alone", async () => {
  const workspace = await makeWorkspace();
  const outcomes = await times(9, (index) =>
    outcomeOf(workspace.adminKey, index === 4 ? { ip: "not an address" } : {}),
  );
  expect(outcomes).toEqual(["ok", "ok", "ok", "ok", "invalid_request", "ok", "ok", "ok", "ok"]);
  expect(await balanceOf(workspace)).toBe(992);
});

test("a flood of unknown keys is cut off while a known key goes ahead of it", async () => {
  const { adminKey } = await makeWorkspace();
  await outcomeOf(adminKey);
  let answered = 0;
  const flood = times(6000, () =>
    outcomeOf(mintToken("live", newKeyId())).then((code) => ((answered += code === "unknown_key"), code)),
  );
  expect(await outcomeOf(adminKey)).toBe("ok");
  expect(answered).toBeLessThanOrEqual(250);
  expect((await flood).filter((code) => code === "unavailable").length).toBeGreaterThanOrEqual(2000);
});

test("a wallet locked by a stuck transaction holds up no other workspace", async () => {
  const [stuck, other] = await times(2, () => makeWorkspace());
  await withConnection(async (client) => {
    await client.query("BEGIN");
    await client.query("SELECT FROM wallets WHERE workspace_id = $1 FOR UPDATE", [stuck.id]);
    const waiting = outcomeOf(stuck.adminKey);
    expect(await outcomeOf(other.adminKey)).toBe("ok");
    await client.query("COMMIT");
    expect(await waiting).toBe("ok");
  });
  expect(await balanceOf(stuck)).toBe(999);
});

test("a day with no partition gets one", async () => {
  const workspace = await makeWorkspace();
  expect(await outcomeOf(workspace.adminKey, { id: newRequestId(Date.now() + 20 * 86_400_000) })).toBe("ok");
  expect(await balanceOf(workspace)).toBe(999);
});
