import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { monthOf } from "@/lib/features/billing/statements/months";
import { readStatement } from "@/lib/features/billing/statements/read-statement";
import { useApi } from "@/test/support/api";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { makeWorkspace } from "@/test/support/fixtures";

const api = useApi();

test("a refund counts although a process of 0.1.0 dropped the charge's tag from usage", async () => {
  const workspace = await makeWorkspace({ plan: "free", credits: 1000 });
  const { charge_id } = (await api.verify(workspace.adminKey, { cost: 30, tag: "acme" })).body;
  // Its rollup job keeps no tags.
  await db().$executeRaw`UPDATE usage_buckets SET tag = '' WHERE workspace_id = ${workspace.id}`;
  const { balance } = (await api.post("/v1/service/refund", SERVICE_TOKEN, { charge_id })).body;
  expect(await readStatement(workspace.owner, { month: monthOf(Date.now()) })).toMatchObject({
    spent: 0,
    closing_balance: balance,
  });
});
