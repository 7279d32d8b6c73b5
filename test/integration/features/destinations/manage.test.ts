import { expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { authSecret } from "@/lib/base/config/storage";
import { db } from "@/lib/base/db/client";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { listDestinations } from "@/lib/features/destinations/list-destinations";
import { removeDestination, resumeDestination } from "@/lib/features/destinations/manage-destination";
import {
  addDestination,
  MAX_DESTINATIONS_PER_KEY,
  updateDestination,
} from "@/lib/features/destinations/save-destination";
import { getKey } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import { getSchedule, setSchedule } from "@/lib/features/rotation/schedule";
import { deleteWorkspace } from "@/lib/features/workspaces/delete-workspace";
import { startFakeStore } from "@/test/fakes/secret-stores/fake-store";
import { runTasks, useSecretStores } from "@/test/support/destinations";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";
import { leak, makeStoredKey, noticesOf } from "@/test/support/rotation";

const makePlace = useSecretStores(["vault", "vercel"]);

test("adding a destination tells every owner, writes nothing there, and never shows its credential", async () => {
  const workspace = await makeWorkspace();
  const other = await makeMember(workspace, "owner");
  await makeMember(workspace, "developer");
  const key = await makeKey(workspace);
  const place = await makePlace("vault");
  await addDestination(workspace.owner, key.id, place.form);

  const [notice] = await noticesOf(workspace, "destination.changed");
  const mails = await db().delivery.findMany({ where: { notificationId: notice.id } });
  expect(mails.map(({ recipient }) => recipient).sort()).toEqual([workspace.owner.email, other.email].sort());
  expect(JSON.stringify(notice.facts)).toContain(place.form.path);
  expect(place.store.versionOf(place.form.path)).toBe(1);
  const listed = await listDestinations(workspace.owner, key.id);
  expect(listed).toMatchObject([{ kind: "vault", credential_names: ["token"], held_key: { id: key.id } }]);
  expect(JSON.stringify(listed)).not.toContain(place.form.token);
  await expect(addDestination(workspace.system, key.id, place.form)).rejects.toMatchObject({
    code: "forbidden",
  });
});

test("a destination that fails its check, is another key's, or is one too many is not saved", async () => {
  const { workspace, owner, key, place } = await makeStoredKey(makePlace);
  const second = await makeKey(workspace);
  await expect(addDestination(owner, second.id, { ...place.form, token: "wrong" })).rejects.toThrow(
    /^token: Vault refused/,
  );
  await expect(addDestination(owner, second.id, place.form)).rejects.toThrow(`(${key.id})`);
  expect(await listDestinations(owner, second.id)).toEqual([]);

  await revokeKey(owner, key.id);
  await addDestination(owner, second.id, place.form);
  const addField = (number) => addDestination(owner, second.id, { ...place.form, field: `FIELD_${number}` });
  for (let number = 1; number < MAX_DESTINATIONS_PER_KEY; number++) await addField(number);
  await expect(addField("extra")).rejects.toThrow(/at most 10/);
});

test("a stored credential is never sent to a changed address or path", async () => {
  const { workspace, owner, place, destinationId } = await makeStoredKey(makePlace);
  const elsewhere = await startFakeStore(() => ({ status: 403 }));
  const untouched = { ...place.form, kind: undefined, token: "" };
  for (const change of [{ address: elsewhere.url }, { path: "other" }, { namespace: "other" }]) {
    await expect(updateDestination(owner, destinationId, { ...untouched, ...change })).rejects.toThrow(
      /^token: Enter this again/,
    );
  }
  expect(elsewhere.requests).toEqual([]);
  await elsewhere.close();

  await updateDestination(owner, destinationId, untouched);
  await updateDestination(owner, destinationId, { ...untouched, field: "RENAMED", token: place.form.token });
  expect(await noticesOf(workspace, "destination.changed")).toHaveLength(3);
});

test("a deploy hook is kept when the token is replaced, and can be removed", async () => {
  const { owner, key, place, destinationId } = await makeStoredKey(makePlace, "vercel");
  const save = async (changes) => {
    await updateDestination(owner, destinationId, { ...place.form, kind: undefined, token: "", ...changes });
    return (await listDestinations(owner, key.id))[0].credential_names;
  };
  expect(await save({ deploy_hook: place.store.deployHook })).toEqual(["token", "deploy_hook"]);
  expect(await save({ token: place.store.addToken(), deploy_hook: "" })).toEqual(["token", "deploy_hook"]);
  expect(await save({ deploy_hook: null })).toEqual(["token"]);
});

test("the daily check warns once of a credential that has stopped working, and gives an outage a second try", async () => {
  await db().keyDestination.deleteMany();
  const [expired, healthy] = [await makeStoredKey(makePlace), await makeStoredKey(makePlace, "vercel")];
  expired.place.endCredential();
  healthy.place.store.fail(/./, { status: 503 }, 1);
  for (let day = 0; day < 2; day++) {
    await runJob("destination-check");
    await runTasks(2);
  }
  expect(await noticesOf(expired.workspace, "destination.failing")).toMatchObject([
    { body: expect.stringContaining("Vault refused the token") },
  ]);
  expect(await noticesOf(healthy.workspace, "destination.failing")).toEqual([]);
  expect(await listDestinations(expired.owner, expired.key.id)).toMatchObject([
    { check_problem: expect.any(String) },
  ]);
  expect(await listDestinations(healthy.owner, healthy.key.id)).toMatchObject([{ check_problem: null }]);
});

test("someone who is no longer an owner receives no new secret until another owner vouches for their destination", async () => {
  const { workspace, owner: departing, key, place, destinationId } = await makeStoredKey(makePlace);
  const staying = await makeMember(workspace, "owner");
  await db().membership.deleteMany({ where: { userId: departing.userId } });
  await runJob("key-rotation");
  expect(await noticesOf(workspace, "destination.failing")).toMatchObject([
    { body: expect.stringContaining("no longer an owner") },
  ]);

  const fresh = await rotateAndDeliver(staying, key.id);
  await runTasks();
  expect(await place.read()).toBe(key.secret);
  await resumeDestination(staying, destinationId);
  await runTasks();
  expect(await place.read()).toBe(fresh.secret);

  await db().membership.updateMany({ where: { userId: staying.userId }, data: { role: "developer" } });
  await leak(fresh.secret);
  expect(await getKey(staying, (await getKey(staying, fresh.id)).replaced_by)).toMatchObject({
    status: "unclaimed",
  });
});

test("removing the last destination, or the workspace, erases what was waiting and ends the schedule", async () => {
  const [removed, deleted] = [await makeStoredKey(makePlace), await makeStoredKey(makePlace)];
  for (const { owner, key } of [removed, deleted]) {
    await setSchedule(owner, key.id, { schedule: "90_days" });
    await rotateAndDeliver(owner, key.id);
  }
  await removeDestination(removed.owner, removed.destinationId);
  await deleteWorkspace(deleted.owner, { confirm_name: "Example" });
  await runTasks();
  for (const { key, place, destinationId } of [removed, deleted]) {
    expect(await place.read()).toBe(key.secret);
    expect(await db().secretDelivery.count({ where: { destinationId } })).toBe(0);
  }
  expect(await getSchedule(removed.owner, removed.key.id)).toMatchObject({ schedule: "off" });
});

test("reseal carries credentials and a waiting secret over to a new AUTH_SECRET", async () => {
  const { owner, key, place } = await makeStoredKey(makePlace);
  const fresh = await rotateAndDeliver(owner, key.id);
  applySettings({ AUTH_SECRET_PREVIOUS: authSecret(), AUTH_SECRET: randomLettersAndDigits(43) });
  await runJob("reseal");
  applySettings({ AUTH_SECRET_PREVIOUS: undefined });
  await runTasks();
  expect(await place.read()).toBe(fresh.secret);
});
