import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { markSeeded, openDemoFolder } from "@/lib/edges/cli/demo/demo-folder";
import { sharePostgres } from "@/lib/base/db/embedded/share-postgres";
import { makeTempFolder } from "@/test/support/postgres";
import { runCommand } from "@/test/support/server-process";

const root = makeTempFolder();
afterAll(() => rmSync(root, { recursive: true }));

test("a folder that the demo did not make is neither used nor reset", async () => {
  mkdirSync(join(root, "mine-demo"));
  writeFileSync(join(root, "mine-demo", "notes.txt"), "keep");
  const { code, stderr } = await runCommand(["demo", "--reset"], { DATA_DIR: join(root, "mine") });
  expect([code, stderr]).toEqual([2, expect.stringContaining("the demo did not make")]);
  expect(readdirSync(join(root, "mine-demo"))).toEqual(["notes.txt"]);
});

test("seeded data is kept until a reset, which a running demo refuses", async () => {
  const folder = join(root, "data-demo");
  expect(await openDemoFolder(folder, false)).toEqual({ isEmpty: true });
  const running = await sharePostgres(folder);
  try {
    markSeeded(folder);
    expect(await openDemoFolder(folder, false)).toEqual({ isEmpty: false });
    await expect(openDemoFolder(folder, true)).rejects.toThrow("Another demo");
  } finally {
    await running.release();
  }
  expect(await openDemoFolder(folder, true)).toEqual({ isEmpty: true });
  expect(existsSync(join(folder, "postgres"))).toBe(false);
}, 120_000);

test("seeding that was cut short starts over", async () => {
  const folder = join(root, "cut-demo");
  await openDemoFolder(folder, false);
  writeFileSync(join(folder, "secrets.json"), "{}");
  expect(await openDemoFolder(folder, false)).toEqual({ isEmpty: true });
  expect(existsSync(join(folder, "secrets.json"))).toBe(false);
});
