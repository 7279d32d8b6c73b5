import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { passTwoStep } from "@/lib/features/accounts/two-step/manage-two-step";
import { seedOtherCustomers } from "@/lib/features/demo/other-customers";
import { admitSampleOperator, SAMPLE_OPERATOR } from "@/lib/features/demo/sample-operator";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { listWorkspaces } from "@/lib/features/operator/list-workspaces";
import { COMMAND_LINE } from "@/lib/features/operator/operator";
import { signInDevice } from "@/test/support/people";

test("the sample customers' books balance, and the suspended one is found by its domain", async () => {
  await seedOtherCustomers();
  expect(await reconcile()).toEqual({ workspaces: 4, differences: [] });
  expect((await listWorkspaces(COMMAND_LINE, { q: "tickets.example.net" })).data).toMatchObject([
    { status: "suspended", match: { requests: 890 } },
  ]);
}, 120_000);

test("the code that the demo prints passes two-step sign-in, on a later run too", async () => {
  await admitSampleOperator();
  const { code } = await admitSampleOperator();
  const { id: userId } = await db().user.findUniqueOrThrow({ where: { email: SAMPLE_OPERATOR } });
  const device = await signInDevice({ userId });
  expect((await device.person()).twoStep).toBe("due");
  await passTwoStep(await device.person(), { code });
  expect((await device.person()).twoStep).toBe("passed");
});
