import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { leakDetailSchema } from "@/lib/features/leaks/incidents/read-leaks";
import { useApi } from "../../../support/api";
import { runJob } from "../../../support/jobs";
import { keyToLeak, publishLocally as publish } from "../../../support/leaks/scanning";

const api = useApi();

async function activityOf(key, workspace = key.workspace) {
  const { data } = (await api.get(`/v1/leaks?key_id=${key.id}`, workspace.adminKey)).body;
  return leakDetailSchema.parse((await api.get(`/v1/leaks/${data[0].id}`, workspace.adminKey)).body).activity;
}

/** A time that is after every request so far and before any to come. */
async function momentBetween() {
  const moment = Date.now() + 1;
  await expect.poll(() => Date.now(), { interval: 1 }).toBeGreaterThan(moment);
  return new Date(moment).toISOString();
}

test("counts what the key did since it was published, and nothing of other keys", async () => {
  const key = await keyToLeak();
  const neighbour = await keyToLeak({}, key.workspace);
  await api.verify(key.secret, { ip: "203.0.113.1", cost: 100 });
  const publishedAt = await momentBetween();
  await api.verify(key.secret, { ip: "203.0.113.1", cost: 2 });
  await api.verify(key.secret, { ip: "198.51.100.9", cost: 5 });
  await api.verify(neighbour.secret, { ip: "198.51.100.50", cost: 50 });
  await publish(key.secret, { publishedAt });
  await api.verify(key.secret, { ip: "2001:db8::1" });

  expect(await activityOf(key)).toMatchObject({
    since: publishedAt,
    since_is_assumed: false,
    requests: 2,
    credits: 7,
    refused_requests: 1,
    log_starts_at: null,
    new_address_count: 2,
    new_addresses: [
      { ip: "198.51.100.9", was_let_through: true },
      { ip: "2001:db8::1", was_let_through: false },
    ],
  });
});

test("an address that used the key's predecessor is not new", async () => {
  const old = await keyToLeak();
  await api.verify(old.secret, { ip: "203.0.113.1" });
  const key = await rotateKey(old.workspace.owner, old.id);
  const publishedAt = await momentBetween();
  await api.verify(key.secret, { ip: "203.0.113.1" });
  await publish(key.secret, { publishedAt });
  expect(await activityOf(key, old.workspace)).toMatchObject({ requests: 1, new_addresses: [] });
});

test("lists the keys that a leaked admin key made, and says when the time of publication is assumed", async () => {
  const key = await keyToLeak({ scopes: ["admin"] });
  const made = await api.post("/v1/keys", key.secret, { name: "Spare", mode: "live", scopes: ["scrape"] });
  await publish(key.secret);
  expect(await activityOf(key)).toMatchObject({
    since_is_assumed: true,
    change_count: 1,
    changes: [{ action: "key.created", target_id: made.body.id }],
  });
});

test("where the log no longer reaches, it says so and takes the totals from usage", async () => {
  const key = await keyToLeak();
  await api.verify(key.secret, { cost: 30 });
  await db()
    .$executeRaw`UPDATE usage_buckets SET start = start - interval '40 days' WHERE key_id = ${key.id}`;
  await runJob("roll-up-usage");
  expect(await db().usageBucket.count({ where: { keyId: key.id } })).toBe(0);
  await db().requestLog.deleteMany({ where: { keyId: key.id } });
  await api.verify(key.secret, { cost: 4 });
  await publish(key.secret, { publishedAt: new Date(Date.now() - 50 * DAY_MS).toISOString() });
  expect(await activityOf(key)).toMatchObject({
    requests: 2,
    credits: 34,
    log_starts_at: expect.stringMatching(/T00:00:00.000Z$/),
  });
});
