import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { changeKeys } from "@/lib/features/bulk-keys/change-keys";
import { getKey, listKeys } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { reportLeak } from "@/lib/features/leaks/reports/report-leak";
import { updateSecurity } from "@/lib/features/workspaces/workspace-settings";
import { Hypedata } from "@/sdk/src/index";
import { settableClock } from "@/test/support/clock";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { failureOf, useSdk } from "@/test/support/sdk";
import { makeRequest, readCsv } from "@/test/support/usage";

const connect = useSdk();
const inDays = (days) => new Date(Date.now() + days * DAY_MS).toISOString();
const idOf = (secret) => `key_${secret.slice(8, 14)}`;

async function namesOf(listing) {
  const names = [];
  for await (const { name } of listing) if (name !== "Admin key") names.push(name);
  return names;
}

test("each order holds across pages, and the filters and the export agree with it", async () => {
  const { hd, workspace } = await connect();
  const zebra = await makeKey(workspace, { name: "Zebra", expires_at: inDays(3) });
  const apple = await makeKey(workspace, { name: "äpfel", expires_at: inDays(60) });
  const formula = await makeKey(workspace, { name: "=1+1", expires_at: inDays(1) });
  await makeKey(workspace, { name: "Mango" });
  await makeRequest(apple, { cost: 9 });
  await makeRequest(zebra, { cost: 5 });
  await makeRequest(formula, { cost: 1 });
  await revokeKey(workspace.owner, formula.id);
  for (const [key, days] of [
    [apple, -40],
    [zebra, -1],
    [formula, -50],
  ]) {
    await db().keyScopeUse.updateMany({ where: { keyId: key.id }, data: { lastUsedAt: inDays(days) } });
    await db().apiKey.update({ where: { id: key.id }, data: { createdAt: inDays(days - 10) } });
  }

  const list = (params) => namesOf(hd.keys.list({ limit: 2, ...params }));
  expect(await list({})).toEqual(["Mango", "Zebra", "äpfel", "=1+1"]);
  expect(await list({ sort: "name" })).toEqual(["=1+1", "äpfel", "Mango", "Zebra"]);
  expect(await list({ sort: "spend" })).toEqual(["äpfel", "Zebra", "=1+1", "Mango"]);
  expect(await list({ sort: "last_used" })).toEqual(["Zebra", "äpfel", "=1+1", "Mango"]);
  expect(await list({ sort: "expiry" })).toEqual(["=1+1", "Zebra", "äpfel", "Mango"]);
  expect(await list({ hide_revoked: true })).toEqual(["Mango", "Zebra", "äpfel"]);
  expect(await list({ expiring_within_days: 30 })).toEqual(["Zebra"]);
  expect(await list({ unused_for_days: 30 })).toEqual(["äpfel"]);
  const { next_cursor: cursor } = await listKeys(workspace.owner, { sort: "spend", limit: 1 });
  await expect(listKeys(workspace.owner, { sort: "name", cursor })).rejects.toThrow(/same sort/);

  const csv = await hd.keys.export({ sort: "spend" });
  expect((await readCsv(csv)).slice(0, 3)).toMatchObject([
    { name: "äpfel", credits_used: "9" },
    { id: zebra.id },
    { name: "'=1+1", status: "revoked" },
  ]);
  expect(csv).not.toContain(zebra.secret.slice(14));
});

test("a search ignores accents and letter case, in any alphabet", async () => {
  const workspace = await makeWorkspace();
  const searches = {
    Müller: ["muller", "MÜLLER", "mu\u0308ller"],
    "E\u0301cole": ["école", "ecole"],
    Straße: ["strasse", "STRAßE"],
    "Łódź Søren": ["lodz soren"],
    Москва: ["москва", "МОСК"],
    "100% a\\b": ["0% a\\"],
  };
  for (const name of Object.keys(searches)) await makeKey(workspace, { name });
  for (const [name, typed] of Object.entries(searches))
    for (const q of typed) expect((await listKeys(workspace.owner, { q })).data, q).toMatchObject([{ name }]);
});

test("a duplicate has the same limits and lifetime, and shares no spend", async () => {
  const { hd, workspace } = await connect();
  const limits = {
    scopes: ["scrape"],
    allowed_domains: ["example.com"],
    max_request_cost: 5,
    metadata: { a: "b" },
  };
  const key = await makeKey(workspace, {
    ...limits,
    name: "x".repeat(100),
    budget: { credits: 5, period: "day" },
    expires_at: inDays(1),
  });
  await db().apiKey.update({ where: { id: key.id }, data: { createdAt: inDays(-9) } });
  await makeRequest(key, { cost: 5 });
  const copy = await hd.keys.duplicate(key.id, { credit_ceiling: 7 });
  expect(copy).toMatchObject({
    ...limits,
    name: `${"x".repeat(93)} (copy)`,
    credit_ceiling: 7,
    replaces: null,
    budget: { credits: 5, used: 0 },
  });
  expect((Date.parse(copy.expires_at) - Date.now()) / DAY_MS).toBeCloseTo(10);
  expect((await makeRequest(copy, { cost: 5 })).outcome).toBe("ok");
});

describe("changing many keys", () => {
  test("all change or none does, from their next request, each with its audit entry", async () => {
    const { hd, workspace } = await connect();
    const keys = [await makeKey(workspace), await makeKey(workspace)];
    const ids = keys.map(({ id }) => id);
    const outcomes = () => Promise.all(keys.map(async (key) => (await makeRequest(key)).outcome));
    const foreign = await makeKey(await makeWorkspace());
    const gone = await revokeKey(workspace.owner, (await makeKey(workspace)).id);

    for (const [id, action, code, named] of [
      [foreign.id, "revoke", "not_found", "ids.2"],
      [gone.id, "disable", "conflict", gone.id],
    ])
      expect(await failureOf(hd.keys.bulk({ ids: [...ids, id], action }))).toMatchObject({
        code,
        message: expect.stringContaining(named),
      });
    expect(await outcomes()).toEqual(["ok", "ok"]);

    expect(await hd.keys.bulk({ ids: [...ids, ids[0]], action: "disable" })).toMatchObject({
      changed: 2,
      data: ids.map((id) => ({ id, status: "disabled" })),
    });
    expect(await outcomes()).toEqual(["disabled", "disabled"]);
    await hd.keys.bulk({ ids, action: "enable" });
    expect(await outcomes()).toEqual(["ok", "ok"]);
    const revoked = await hd.keys.bulk({
      ids: [idOf(workspace.adminKey), gone.id, ...ids],
      action: "revoke",
      reason: "Tidying",
    });
    expect([revoked.changed, revoked.data.map((key) => key.revoked_reason)]).toEqual([
      3,
      ["Tidying", "No reason given", "Tidying", "Tidying"],
    ]);
    expect(await outcomes()).toEqual(["revoked", "revoked"]);
    const entries = await db().auditEntry.findMany({
      where: { targetId: ids[0] },
      orderBy: { sequence: "asc" },
    });
    expect(entries.map(({ action }) => action)).toEqual([
      "key.created",
      "key.disabled",
      "key.enabled",
      "key.revoked",
    ]);
  });

  test("a developer cannot enable what an owner disabled", async () => {
    const workspace = await makeWorkspace();
    const developer = await makeMember(workspace, "developer");
    const own = async () => (await makeKey({ owner: developer }, { scopes: ["scrape"] })).id;
    const ids = [await own(), await own()];
    await changeKeys(developer, { ids, action: "disable" });
    await changeKeys(workspace.owner, { ids: [ids[1]], action: "disable" });
    await expect(changeKeys(developer, { ids, action: "enable" })).rejects.toThrow(
      /Only an owner can enable/,
    );
    expect(await changeKeys(developer, { ids: [ids[0]], action: "enable" })).toMatchObject({ changed: 1 });
  });

  test("revoking a key that is known to have leaked contains it", async () => {
    const { hd, workspace, relay } = await connect();
    await updateSecurity(workspace.owner, { auto_revoke_leaks: false });
    const leaked = await makeKey(workspace);
    await reportLeak({ tokens: [leaked.secret] }, "203.0.113.9");
    await drainQueue();
    const child = await new Hypedata({ apiKey: leaked.secret, baseUrl: relay.url }).keys.create({
      name: "Child",
      mode: "live",
      scopes: ["scrape"],
    });
    await hd.keys.bulk({ ids: [leaked.id, idOf(workspace.adminKey)], action: "revoke" });
    expect((await getKey(workspace.owner, child.id)).status).toBe("disabled");
  });
});

describe("workspace rules", () => {
  const RULES = { max_lifetime_days: 90, require_spending_limit: true };
  const fieldsOf = async (call) => Object.keys((await failureOf(call)).details.fields);

  test("they bind new live keys, and edits that would break them", async () => {
    const { hd, workspace } = await connect();
    await hd.keys.updateRules({ max_lifetime_days: 90 });
    expect([await hd.keys.updateRules({ require_spending_limit: true }), await hd.keys.rules()]).toEqual([
      RULES,
      RULES,
    ]);
    expect(await fieldsOf(makeKey(workspace))).toEqual(["expires_at", "budget"]);
    expect(await fieldsOf(makeKey(workspace, { credit_ceiling: 0, expires_at: inDays(91) }))).toEqual([
      "expires_at",
    ]);
    await makeKey(workspace, { mode: "test" });

    const key = await makeKey(workspace, { credit_ceiling: 5, expires_at: inDays(90) });
    const edit = (changes) => updateKey(workspace.owner, key.id, changes);
    expect(await fieldsOf(edit({ expires_at: null, credit_ceiling: null }))).toEqual([
      "expires_at",
      "budget",
    ]);
    await edit({ credit_ceiling: null, budget: { credits: 5, period: "day" } });
    expect(await namesOf(hd.keys.list({ breaks_rules: true }))).toEqual([]);
  });

  test("an older key that breaks them is listed, and still works, is edited, rotates and is replaced after a leak", async () => {
    const { hd, workspace } = await connect();
    const key = await makeKey(workspace, { name: "Old", scopes: ["scrape"] });
    await hd.keys.updateRules(RULES);
    expect(await namesOf(hd.keys.list({ breaks_rules: true }))).toEqual(["Old"]);
    expect((await makeRequest(key)).outcome).toBe("ok");
    await hd.keys.update(key.id, { scopes: ["scrape", "serp"], expires_at: inDays(200) });
    const next = await hd.keys.rotate(key.id, { grace_seconds: 0 });
    await reportLeak({ tokens: [next.secret] }, "203.0.113.9");
    await drainQueue();
    const replacement = await hd.keys.claim((await hd.keys.get(next.id)).replaced_by);
    expect((await makeRequest(replacement)).outcome).toBe("ok");
  });
});

test("a key cannot clear its own deadline by revoking its successor and rotating again", async () => {
  const { hd, workspace } = await connect();
  const id = idOf(workspace.adminKey);
  await hd.keys.revoke((await hd.keys.rotate(id, { grace_seconds: 3600 })).id);
  const { grace_ends_at: deadline } = await hd.me();
  expect(await failureOf(hd.keys.rotate(id, { grace_seconds: 7200 }))).toMatchObject({ code: "forbidden" });
  await hd.keys.revoke((await hd.keys.rotate(id)).id);
  expect([deadline, (await hd.me()).grace_ends_at]).toEqual([expect.any(String), deadline]);
  await hd.keys.rotate(id, { grace_seconds: 60 });
  expect(Date.parse((await hd.me()).grace_ends_at)).toBeLessThan(Date.parse(deadline));
});

test("a key cannot make its own budget reset sooner by changing the time zone", async () => {
  settableClock().set(Date.parse("2032-03-17T10:00Z"));
  const { hd, workspace } = await connect();
  await updateKey(workspace.owner, idOf(workspace.adminKey), { budget: { credits: 5, period: "day" } });
  const moveTo = (time_zone) => hd.request("PATCH", "/v1/workspace", { time_zone });
  expect(await failureOf(moveTo("Asia/Tokyo"))).toMatchObject({ code: "forbidden" });
  expect((await hd.me()).budget.resets_at).toBe("2032-03-18T00:00:00.000Z");
  expect(await moveTo("America/New_York")).toMatchObject({ time_zone: "America/New_York" });
});
