import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { startFakeNpm } from "../../../fakes/leak-sources/npm";
import { tgz } from "../../../support/finder/archives";
import { keyToLeak, scanOnce, useSources } from "../../../support/leaks/scanning";
import { runCommand, spawnCommand } from "../../../support/server-process";

const LEAK_SCAN = ["job", "run", "leak-scan", "--json"];

test("a kill in mid-scan skips nothing and answers no key twice", async () => {
  const { npm } = await useSources({ npm: startFakeNpm });
  await scanOnce();
  const keys = [await keyToLeak(), await keyToLeak(), await keyToLeak()];
  for (const [index, key] of keys.entries())
    npm.publish(`package-${index}`, "1.0.0", await tgz({ "index.js": key.secret }));
  npm.fail(/package-1.*tgz$/, { stallAfter: 20 }, 1);

  const { child } = spawnCommand(LEAK_SCAN);
  onTestFinished(() => void child.kill("SIGKILL"));
  await expect.poll(() => npm.requestsTo(/package-1.*tgz$/), { timeout: 90_000 }).toHaveLength(1);
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(await keys[1].currentStatus()).toBe("active");

  expect((await runCommand(LEAK_SCAN)).code).toBe(0);
  for (const key of keys) {
    expect(await key.leak()).toMatchObject({ key_status: "revoked", sighting_count: 1 });
    expect(await db().apiKey.count({ where: { replacesId: key.id } })).toBe(1);
  }
}, 180_000);

test("job run exits 1 when an item cannot be fetched", async () => {
  const { npm } = await useSources({ npm: startFakeNpm });
  await scanOnce();
  npm.publish("acme", "1.0.0", "empty");
  npm.fail(/tgz$/, { status: 502 });
  const { code, stdout } = await runCommand(LEAK_SCAN);
  expect([code, JSON.parse(stdout).tasks.failed]).toEqual([
    1,
    [{ name: "leak-item-npm", error: "npm answered with status 502." }],
  ]);
}, 120_000);
