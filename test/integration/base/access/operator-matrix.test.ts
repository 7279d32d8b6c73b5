import { afterAll, beforeAll, expect, test } from "vitest";
import { SCOPES } from "@/lib/base/access/scopes";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { enterWorkspace } from "@/lib/features/accounts/enter-workspace";
import { enterBackOffice } from "@/lib/features/operator/operator";
import { makeMember, makeWorkspace } from "@/test/support/fixtures";
import { makeStranger, signInDevice, turnOnTwoStep } from "@/test/support/people";

// The operator's side of the access matrix. It finds the operations by itself, so a new one cannot be left out.
const OPERATIONS = Object.values(import.meta.glob<object>("@/lib/features/operator/**/*.ts", { eager: true }))
  .flatMap((exported) => Object.entries(exported))
  .filter(
    ([name, value]) =>
      typeof value === "function" &&
      /^(async )?function \w+\(operator\b/.test(String(value)) &&
      name !== "operatorIn",
  );

/** The arguments after the operator, with which each operation succeeds. */
const ARGUMENTS = {
  listWorkspaces: () => [],
  listAllWorkspaces: () => [],
  exportWorkspaceList: () => [],
  readBusiness: () => [],
  inspectHealth: () => [],
  inspectWorkspace: (id) => [id],
  suspendWorkspace: (id) => [id, { reason: "Abuse" }],
  resumeWorkspace: (id) => [id],
  grantWorkspaceCredits: (id) => [id, { credits: 5, reason: "Goodwill" }],
  takeBackWorkspaceCredits: (id) => [id, { credits: 5, reason: "Mistake" }],
  setWorkspacePlan: (id) => [id, { plan: "pro" }],
};

let workspace, device, others;
beforeAll(async () => {
  workspace = await makeWorkspace();
  device = await makeStranger();
  await turnOnTwoStep(device);
  applySettings({ OPERATOR_EMAILS: `other@example.com, ${device.email.toUpperCase()}` });
  const key = (mode) => ({
    kind: "key",
    workspaceId: workspace.id,
    keyId: "key_matrix",
    mode,
    scopes: SCOPES,
  });
  others = [
    workspace.owner,
    await makeMember(workspace, "developer"),
    await makeMember(workspace, "viewer"),
    key("live"),
    key("test"),
    workspace.system,
  ];
});
afterAll(() => applySettings({ OPERATOR_EMAILS: undefined }));

test("every operation of the back office is tried below", () => {
  expect(OPERATIONS.map(([name]) => name).sort()).toEqual(Object.keys(ARGUMENTS).sort());
});

test.each(OPERATIONS)("%s answers the operator and nobody else", async (name, run) => {
  const entries = await db().auditEntry.count();
  for (const caller of others)
    await expect(run(caller, ...ARGUMENTS[name](workspace.id))).rejects.toMatchObject({ code: "not_found" });
  expect(await db().auditEntry.count()).toBe(entries);
  await expect(
    run(enterBackOffice(await device.person()), ...ARGUMENTS[name](workspace.id)),
  ).resolves.toBeDefined();
});

test("only a listed address, on a device that has given a two-step code, is an operator", async () => {
  const owner = await signInDevice(workspace.owner);
  await turnOnTwoStep(owner);
  expect(enterBackOffice(null)).toBe("not_an_operator");
  expect(enterBackOffice(await owner.person())).toBe("not_an_operator");
  expect(enterBackOffice(await (await makeStranger("other@example.com")).person())).toBe("two_step_required");
  expect(enterBackOffice(await (await signInDevice(device)).person())).toBe("two_step_due");
  expect(enterBackOffice(await device.person())).toEqual({
    kind: "operator",
    name: `operator ${device.email}`,
  });
});

test("being an operator opens no customer's dashboard", async () => {
  expect(enterWorkspace(await device.person(), workspace.id)).toBe("not_a_member");
});
