import { once } from "node:events";
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { freePort } from "@/lib/base/network/free-port";
import { balanceOf } from "@/test/support/fixtures";
import { makeTempFolder } from "@/test/support/postgres";
import { runCommand } from "@/test/support/server-process";

const folder = makeTempFolder();
afterAll(() => rmSync(folder, { recursive: true }));

const usageError = (cause: RegExp) => ({
  code: 2,
  stderr: expect.stringMatching(new RegExp(`^hypedata: .*${cause.source}.*\n$`)),
});

test("creates a workspace, grants credits, and fails reconcile once the balance is tampered with", async () => {
  const made = await runCommand(
    "workspace create --name A --owner Owner@Example.com --credits 1,500 --json".split(" "),
  );
  const { workspace_id: id, admin_key } = JSON.parse(made.stdout);
  expect(admin_key).toMatch(/^hd_live_\w{32}$/);
  expect((await runCommand(["credits", "grant", id, "25", "--reason", "Goodwill"])).code).toBe(0);
  expect(await balanceOf({ id })).toBe(1525);

  await db().$executeRaw`UPDATE wallets SET balance = balance + 1`;
  const { code, stdout } = await runCommand(["--json", "job", "run", "reconcile"]);
  expect([code, JSON.parse(stdout).failed]).toEqual([1, true]);
});

test.concurrent.for([
  ["strat", {}, /unknown command 'strat'.*start/],
  ["workspace create --name A", {}, /--owner/],
  ["start --role boss", {}, /all, web, api, worker/],
  ["credits grant ws_none 5 --reason x", {}, /No such workspace/],
  ["login-link a@example.com", { AUTH_SECRET: undefined }, /AUTH_SECRET/],
  ["login-link a@example.com", { DATABASE_URL: "mysql://x" }, /DATABASE_URL/],
] as const)("`%s` with %o is a usage error of one line", async ([line, settings, cause], { expect }) => {
  expect(await runCommand(line.split(" "), settings)).toMatchObject({ ...usageError(cause), stdout: "" });
});

test("names a taken port, and a database that does not answer without its password", async () => {
  const port = await freePort();
  const occupant = createServer().listen(port, "127.0.0.1");
  onTestFinished(() => void occupant.close());
  await once(occupant, "listening");
  const DATABASE_URL = `postgres://me:hunter2@127.0.0.1:${await freePort()}/x`;
  const [taken, down] = await Promise.all([
    runCommand(["start", "--role", "api"], { PORT: String(port) }),
    runCommand(["login-link", "a@example.com"], { DATABASE_URL }),
  ]);
  expect(taken).toMatchObject(usageError(/PORT: port \d+ is already in use/));
  expect(down).toMatchObject(usageError(/DATABASE_URL: cannot use Postgres/));
  expect(down.stderr).not.toContain("hunter2");
});

test("reads .env, under the real environment", async () => {
  writeFileSync(join(folder, ".env"), "\uFEFFDATABASE_URL=postgres://127.0.0.1/from_file\r\n");
  const print = async (DATABASE_URL?: string) =>
    (await runCommand(["database-url"], { DATABASE_URL }, folder)).stdout;
  expect(await print()).toBe("postgres://127.0.0.1/from_file\n");
  expect(await print("postgres://127.0.0.1/given")).toBe("postgres://127.0.0.1/given\n");
});

test("scan prints JSON and touches no database", async () => {
  const before = readdirSync(folder);
  const settings = { DATABASE_URL: undefined, DATA_DIR: join(folder, "data"), PORT: "nonsense" };
  const { code, stdout } = await runCommand(["scan", folder, "--json"], settings);
  expect([code, JSON.parse(stdout).findings, readdirSync(folder)]).toEqual([0, [], before]);
});
