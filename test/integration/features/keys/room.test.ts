import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { MAX_KEYS, MAX_KEYS_WHILE_ROTATING } from "@/lib/features/keys/key-room";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";

function copyKey({ id }, from, to) {
  return db().$executeRaw`
    INSERT INTO api_keys (id, workspace_id, project_id, budget_id, name, mode)
    SELECT id || n, workspace_id, project_id, budget_id, name, mode
    FROM api_keys, generate_series(${from}::int, ${to}::int - 1) n WHERE id = ${id}`;
}

test("test keys take no room from live ones, and rotating has room of its own, with a limit", async () => {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace, { mode: "test" });
  await copyKey(key, 1, MAX_KEYS);
  await expect(makeKey(workspace, { mode: "test" })).rejects.toThrow(/25,000 test keys/);
  expect(await makeKey(workspace)).toMatchObject({ mode: "live" });

  const successor = await rotateKey(workspace.owner, key.id);
  await copyKey(key, MAX_KEYS + 1, MAX_KEYS_WHILE_ROTATING);
  await expect(rotateKey(workspace.owner, successor.id)).rejects.toThrow(/30,000 test keys/);
}, 60_000);
