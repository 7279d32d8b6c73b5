import { afterEach, expect, test, vi } from "vitest";
import { enterAccount, enterWorkspace } from "@/lib/features/accounts/enter-workspace";
import { listAccountEvents } from "@/lib/features/accounts/history";
import {
  beginTwoStep,
  resumeTwoStep,
  confirmTwoStep,
  disableTwoStep,
  passTwoStep,
  replaceRecoveryCodes,
} from "@/lib/features/accounts/two-step/manage-two-step";
import { resetTwoStep } from "@/lib/features/accounts/two-step/reset-two-step";
import { listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { db } from "@/lib/base/db/client";
import { countMembersWithoutTwoStep } from "@/lib/features/workspaces/list-members";
import { updateSecurity } from "@/lib/features/workspaces/workspace-settings";
import { makeMember, makeWorkspace } from "@/test/support/fixtures";
import { appCode, makeStranger, signInDevice, turnOnTwoStep } from "@/test/support/people";
import { runCommand } from "@/test/support/server-process";

afterEach(() => vi.restoreAllMocks());

async function protectedOwner() {
  const workspace = await makeWorkspace();
  const device = await signInDevice(workspace.owner);
  return {
    workspace,
    device,
    newDevice: () => signInDevice(workspace.owner),
    ...(await turnOnTwoStep(device)),
  };
}

const pass = async (device, code) => passTwoStep(await device.person(), { code });

test("nothing changes until a code confirms the set-up; then every other device owes one", async () => {
  const user = await makeStranger();
  const other = await signInDevice(user);
  const { secret, uri } = await beginTwoStep(await user.person());
  expect(new URL(uri).searchParams.get("secret")).toBe(secret);
  await expect(pass(other, appCode(secret))).rejects.toMatchObject({ code: "conflict" });
  await expect(confirmTwoStep(await user.person(), { code: appCode(secret, 5) })).rejects.toThrow(
    "not right",
  );
  expect((await other.person()).twoStep).toBe("off");

  await confirmTwoStep(await user.person(), { code: appCode(secret) });
  expect((await user.person()).twoStep).toBe("passed");
  expect(enterAccount(await other.person())).toBe("two_step_due");
  await expect(beginTwoStep(await other.person())).rejects.toMatchObject({ code: "conflict" });
});

test("neither the secret nor a recovery code is stored in the clear", async () => {
  const { secret, recoveryCodes } = await protectedOwner();
  const stored = JSON.stringify(await db().twoStep.findMany({ include: { recoveryCodes: true } }));
  expect(recoveryCodes).toHaveLength(10);
  for (const text of [secret, ...recoveryCodes])
    expect(stored.replaceAll("-", "")).not.toContain(text.replaceAll("-", ""));
});

test("a code works once, even from two devices at once", async () => {
  const { workspace, secret, usedCode, newDevice } = await protectedOwner();
  const devices = [await newDevice(), await newDevice()];
  expect(enterWorkspace(await devices[0].person(), workspace.id)).toBe("two_step_due");
  await expect(pass(devices[0], usedCode)).rejects.toThrow("has been used");
  const code = appCode(secret, 1).replace(/^.../, " $& ");
  await Promise.allSettled(devices.map((device) => pass(device, code)));
  const states = await Promise.all(devices.map(async (device) => (await device.person()).twoStep));
  expect(states.sort()).toEqual(["due", "passed"]);
});

test("a clock may be one period out, and no more", async () => {
  const { secret, newDevice } = await protectedOwner();
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 10 * 60_000);
  const device = await newDevice();
  for (const periods of [-2, 2])
    await expect(pass(device, appCode(secret, periods))).rejects.toThrow("not right");
  for (const periods of [-1, 0, 1]) await pass(device, appCode(secret, periods));
  expect((await device.person()).twoStep).toBe("passed");
});

test("a recovery code works once, however it is typed, and only for its owner", async () => {
  const { workspace, recoveryCodes, newDevice } = await protectedOwner();
  await expect(pass(await (await protectedOwner()).newDevice(), recoveryCodes[0])).rejects.toThrow(
    "not right",
  );
  const device = await newDevice();
  await pass(device, recoveryCodes[0].toLowerCase().replaceAll("-", " ").replaceAll("o", "0"));
  expect((await device.person()).twoStep).toBe("passed");
  await expect(pass(await newDevice(), recoveryCodes[0])).rejects.toThrow("has been used");
  const { data } = await listAuditEntries(workspace.owner, { action: "member" });
  expect(data.map(({ action }) => action)).toEqual(["member.recovery_code_used", "member.two_step_enabled"]);
});

test("new recovery codes end the old ones", async () => {
  const { device, recoveryCodes, newDevice } = await protectedOwner();
  const fresh = await replaceRecoveryCodes(await device.person(), { code: recoveryCodes[0] });
  await expect(pass(await newDevice(), recoveryCodes[1])).rejects.toThrow("not right");
  await expect(pass(await newDevice(), fresh[0])).resolves.toBeUndefined();
});

test("guessing is cut off across devices, after which even the right code must wait", async () => {
  const { secret, newDevice } = await protectedOwner();
  // The set-up was the first of the ten attempts.
  const guesses = await Promise.allSettled(
    Array.from({ length: 12 }, async () => pass(await newDevice(), appCode(secret, 9))),
  );
  expect(guesses.filter(({ reason }) => reason.code === "invalid_request")).toHaveLength(9);
  await expect(pass(await newDevice(), appCode(secret, 1))).rejects.toMatchObject({ code: "rate_limited" });
});

test("turning it off takes a code, and lets in no device that was stopped at one", async () => {
  const { device, secret, newDevice } = await protectedOwner();
  const stopped = await newDevice();
  await expect(disableTwoStep(await device.person(), { code: appCode(secret, 9) })).rejects.toThrow(
    "not right",
  );
  await disableTwoStep(await device.person(), { code: appCode(secret, 1) });
  expect((await device.person()).twoStep).toBe("off");
  expect(await stopped.person()).toBeNull();
});

test("a workspace that requires it shuts out members until they set it up", async () => {
  const { workspace } = await protectedOwner();
  const member = await makeMember(workspace, "owner");
  const device = await signInDevice(member);
  await expect(updateSecurity(member, { require_two_step: true })).rejects.toThrow("your own account first");

  await updateSecurity(workspace.owner, { require_two_step: true });
  await beginTwoStep(await device.person());
  expect(enterWorkspace(await device.person(), workspace.id)).toBe("two_step_required");
  expect(await countMembersWithoutTwoStep(workspace.owner)).toBe(1);
  await turnOnTwoStep(device);
  expect(enterWorkspace(await device.person(), workspace.id)).toMatchObject({
    actor: { userId: member.userId },
  });
});

test("the operator's reset turns it off, signs every device out and is recorded", async () => {
  const { workspace, device, newDevice } = await protectedOwner();
  expect(await runCommand(["two-step", "reset", workspace.owner.email.toUpperCase()])).toMatchObject({
    code: 0,
  });
  expect(await device.person()).toBeNull();
  expect((await (await newDevice()).person()).twoStep).toBe("off");
  expect((await listAuditEntries(workspace.owner)).data[0]).toMatchObject({
    action: "member.two_step_reset",
    actor: { type: "system" },
  });
  await expect(resetTwoStep(workspace.owner.email)).rejects.toMatchObject({ code: "not_found" });
});

test("a set-up survives a reload on its own device, and is never shown to another", async () => {
  const here = await makeStranger();
  const there = await signInDevice(here);
  const begun = await beginTwoStep(await here.person());
  expect(await resumeTwoStep(await here.person())).toEqual(begun);
  expect(await beginTwoStep(await here.person())).toEqual(begun);
  expect(await resumeTwoStep(await there.person())).toBeNull();
  const { secret } = await turnOnTwoStep(there);
  expect(secret).not.toBe(begun.secret);
  expect(await resumeTwoStep(await there.person())).toBeNull();
});

test("wrong codes are in the person's history", async () => {
  const user = await makeStranger();
  const { secret } = await turnOnTwoStep(user);
  const intruder = await (await signInDevice(user)).person();
  for (const code of [appCode(secret, 9), "AAAA-AAAA-AAAA-AAAA"])
    await expect(passTwoStep(intruder, { code })).rejects.toThrow("not right");
  expect(await listAccountEvents(await user.person())).toMatchObject([
    { kind: "two_step_failed", is_warning: true, ip: intruder.ip },
    { kind: "two_step_failed" },
    { kind: "two_step_enabled" },
  ]);
});
