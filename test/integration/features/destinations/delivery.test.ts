import { once } from "node:events";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { db } from "@/lib/base/db/client";
import { createPool } from "@/lib/base/db/pool";
import { HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { deliverSecret } from "@/lib/features/destinations/deliver-secret";
import { DESTINATION_KINDS } from "@/lib/features/destinations/kinds";
import { updateDestination } from "@/lib/features/destinations/save-destination";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { deliverNewKey, rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import { json } from "@/test/fakes/secret-stores/fake-store";
import { useApi } from "@/test/support/api";
import { settableClock } from "@/test/support/clock";
import { narrowestPolicy, runTasks, useSecretStores } from "@/test/support/destinations";
import { runJob } from "@/test/support/jobs";
import { useOutlets } from "@/test/support/notifications";
import { dumpDatabase, makeDue, makeStoredKey, noticesOf } from "@/test/support/rotation";
import { spawnCommand } from "@/test/support/server-process";

const api = useApi();
const outlets = useOutlets();
const makePlace = useSecretStores();
afterEach(() => vi.unstubAllGlobals());
beforeEach(() => Promise.all([db().keyDestination.deleteMany(), db().rotationSchedule.deleteMany()]));

const works = async (secret) => (await api.verify(secret)).status === 200;
const waitingSecrets = (destinationId) =>
  db().secretDelivery.count({ where: { destinationId, sealedSecret: { not: null } } });

describe.each(DESTINATION_KINDS)("%s", (kind) => {
  test("a rotation through the API is delivered despite a lost reply, and the secret is then erased", async () => {
    const { workspace, key, place, destinationId } = await makeStoredKey(makePlace, kind);
    const clock = settableClock();
    place.store.loseReply(place.writes);
    const { body: fresh } = await api.post(`/v1/keys/${key.id}/rotate`, workspace.adminKey);
    await deliverSecret(destinationId);
    expect(await waitingSecrets(destinationId)).toBe(1);
    clock.set(Date.now() + 2000);
    await deliverSecret(destinationId);
    expect([await place.read(), await place.readNeighbour(), await waitingSecrets(destinationId)]).toEqual([
      fresh.secret,
      "kept",
      0,
    ]);
    expect(await noticesOf(workspace, "destination.failing")).toEqual([]);
  });

  test("an older write that takes effect late does not stay on top of a newer one", async () => {
    const { owner, key, place, destinationId } = await makeStoredKey(makePlace, kind);
    const clock = settableClock();
    const late = place.store.applyLate(place.writes);
    const older = await rotateAndDeliver(owner, key.id);
    await deliverSecret(destinationId);
    const newer = await rotateAndDeliver(owner, older.id);
    await deliverSecret(destinationId);
    await late.release();

    // Vault and AWS refuse the stale write. The others take it, and are written to again.
    const refusesIt = kind === "vault" || kind === "aws";
    expect([await place.read(), await waitingSecrets(destinationId)]).toEqual(
      refusesIt ? [newer.secret, 0] : [older.secret, 1],
    );
    clock.set(Date.now() + 5 * MINUTE_MS + 1000);
    await deliverSecret(destinationId);
    expect([await place.read(), await waitingSecrets(destinationId)]).toEqual([newer.secret, 0]);
  });

  test("a process that stalls past its claim writes nothing when it wakes", async () => {
    const { owner, key, place, destinationId } = await makeStoredKey(makePlace, kind);
    const clock = settableClock();
    const older = await rotateAndDeliver(owner, key.id);
    const stall = place.store.holdRequest(/./);
    const stalled = deliverSecret(destinationId);
    await stall.reached;
    const newer = await rotateAndDeliver(owner, older.id);
    await deliverSecret(destinationId);
    expect(await place.read()).toBe(key.secret);

    clock.set(Date.now() + MINUTE_MS);
    await deliverSecret(destinationId);
    await stall.release();
    await stalled;
    expect(await place.read()).toBe(newer.secret);
  });
});

test("a refused delivery is told at once, and goes through when the credential is replaced", async () => {
  const { workspace, owner, key, place, destinationId } = await makeStoredKey(makePlace);
  place.endCredential();
  const fresh = await rotateAndDeliver(owner, key.id);
  await runTasks();
  expect(await noticesOf(workspace, "destination.failing")).toMatchObject([
    { title: expect.stringContaining("could not be delivered") },
  ]);
  const token = place.store.addToken(narrowestPolicy(place.form.path));
  await updateDestination(owner, destinationId, { ...place.form, kind: undefined, token });
  await runTasks();
  expect(await place.read()).toBe(fresh.secret);
});

test("a secret that cannot be delivered for a day is erased, the old key lives on, and a later try recovers", async () => {
  const stored = await makeStoredKey(makePlace);
  const { workspace, owner, key, place, destinationId } = stored;
  const clock = settableClock();
  await makeDue(stored);
  place.store.fail(/./, json({ errors: ["Vault is sealed"] }, 503));
  for (const hours of [0, 23.9, 0.2]) {
    clock.set(Date.now() + hours * HOUR_MS);
    await runJob("key-rotation");
    await deliverSecret(destinationId);
    expect(await waitingSecrets(destinationId)).toBe(hours === 0.2 ? 0 : 1);
  }
  expect((await noticesOf(workspace, "destination.failing")).at(-1).title).toContain("was never delivered");
  expect(await works(key.secret)).toBe(true);

  place.store.recover();
  await deliverNewKey(owner, key.id);
  await deliverSecret(destinationId);
  expect(await place.read()).not.toBe(key.secret);
  expect(await works(await place.read())).toBe(true);
});

test("a key that is revoked or disabled while it waits is not delivered", async () => {
  const { owner, key, place, destinationId } = await makeStoredKey(makePlace);
  const revoked = await rotateAndDeliver(owner, key.id);
  const reading = place.store.holdRequest(/^GET/);
  const delivering = deliverSecret(destinationId);
  await reading.reached;
  await revokeKey(owner, revoked.id);
  await reading.release();
  await delivering;
  await deliverSecret(destinationId);
  expect([await place.read(), await waitingSecrets(destinationId)]).toEqual([key.secret, 0]);

  await updateKey(owner, (await rotateAndDeliver(owner, key.id)).id, { disabled: true });
  await deliverSecret(destinationId);
  expect(await place.read()).toBe(key.secret);
});

/** Each stops a process at one step, and returns what lets the step go on once the process is dead. */
const STEPS = {
  async "after the mint, before its commit"({ key }) {
    const line = await db().apiKey.findUniqueOrThrow({ where: { id: key.id } });
    // A connection of its own, since a slow start could outlast a Prisma transaction.
    const pool = createPool({ max: 1 });
    const holder = await pool.connect();
    await holder.query("SELECT pg_advisory_lock(hashtextextended($1, 0))", [
      `destinations of ${line.budgetId}`,
    ]);
    const release = () => (holder.release(true), pool.end());
    const waiters = () =>
      db()
        .$queryRaw`SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`;
    return { reached: expect.poll(waiters, { timeout: 90_000 }).toHaveLength(1), release };
  },
  "between the mint and the write": ({ place }) => place.store.holdRequest(/^GET/),
  "while the write is on its way": ({ place }) => place.store.holdRequest(place.writes),
  "between the write and its record": ({ place }) => place.store.holdReply(place.writes),
};

test.each(Object.keys(STEPS))(
  "a kill %s leaves a working key in place, and the rotation goes on",
  async (step) => {
    const stored = await makeStoredKey(makePlace);
    const { workspace, key, place, destinationId } = stored;
    await makeDue(stored);
    const { reached, release } = await STEPS[step](stored);
    const { child, output } = spawnCommand(["job", "run", "key-rotation"]);
    const closed = once(child, "close");
    await Promise.race([reached, closed]);
    child.kill("SIGKILL");
    expect(await closed, output.stdout + output.stderr).toEqual([null, "SIGKILL"]);
    await release();
    expect(await works(await place.read())).toBe(true);

    settableClock().set(Date.now() + MINUTE_MS);
    await runJob("key-rotation");
    await runTasks();
    const keys = await db().apiKey.findMany({
      where: { workspaceId: workspace.id, replacesId: { not: null } },
    });
    expect(keys).toMatchObject([{ replacesId: key.id }]);
    expect(await place.read()).toContain(keys[0].id.replace("key_", "hd_live_"));
    expect([
      await works(await place.read()),
      await works(key.secret),
      await waitingSecrets(destinationId),
    ]).toEqual([true, true, 0]);
  },
);

test("no secret or credential reaches the log, the mail or any table, even from a service that quotes them", async () => {
  const stored = await makeStoredKey(makePlace);
  const { key, place, destinationId } = stored;
  await makeDue(stored);
  place.store.fail(
    place.writes,
    ({ body, headers }) => json({ errors: [`Bad request ${body} from ${headers["x-vault-token"]}`] }, 400),
    1,
  );
  const { child, output } = spawnCommand(["job", "run", "key-rotation"], { LOG_LEVEL: "debug" });
  await once(child, "close");
  expect(await waitingSecrets(destinationId)).toBe(1);
  const whileWaiting = await dumpDatabase();
  settableClock().set(Date.now() + 6 * MINUTE_MS);
  await deliverSecret(destinationId);

  const mail = JSON.stringify(outlets.smtp.mails);
  expect([mail, whileWaiting]).toEqual([
    expect.stringContaining("Bad request"),
    expect.stringContaining("Bad request"),
  ]);
  const everything = [output.stdout, output.stderr, mail, whileWaiting, await dumpDatabase()].join("\n");
  expect(await place.read()).not.toBe(key.secret);
  for (const secret of [key.secret, await place.read(), place.form.token])
    expect(everything).not.toContain(secret.slice(-20));
});
