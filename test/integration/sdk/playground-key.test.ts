import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { createPlaygroundKey } from "@/lib/features/keys/create-playground-key";
import { listExpiringKeys } from "@/lib/features/overview/list-expiring-keys";
import { makeMember, makeWorkspace } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";

test("a playground key has what its maker may give, and its expiry warns nobody", async () => {
  const workspace = await makeWorkspace();
  expect(await createPlaygroundKey(workspace.owner)).toMatchObject({
    mode: "test",
    scopes: expect.arrayContaining(["admin"]),
  });
  expect((await createPlaygroundKey(await makeMember(workspace, "developer"))).scopes).not.toContain("admin");
  await expect(createPlaygroundKey(await makeMember(workspace, "viewer"))).rejects.toMatchObject({
    code: "forbidden",
  });
  expect(await listExpiringKeys(workspace.owner, "test")).toEqual([]);
  await runJob("key-expiry");
  expect(await db().notification.count({ where: { type: { contains: "expir" } } })).toBe(0);
});
