import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { readManifest } from "@/lib/base/db/backup/read-backup";
import { apiClient, SERVICE_TOKEN } from "@/test/support/api-client";
import { makeTempFolder, query, withDatabaseName } from "@/test/support/postgres";
import { runCommand, startServer } from "@/test/support/server-process";

const folder = makeTempFolder();
const file = join(folder, "kept.tar.gz");
const embedded = (name) => ({
  DATA_DIR: join(folder, name),
  DATABASE_URL: undefined,
  AUTH_SECRET: undefined,
  SERVICE_TOKEN,
});
const live = embedded("live");
const json = async (args, settings) => JSON.parse((await runCommand([...args, "--json"], settings)).stdout);
const newKey = { name: "Tabs\\t, ‘quotes’ and 😀", mode: "live", scopes: ["scrape"] };
const servers = [];
let api, adminKey, made;

beforeAll(async () => {
  servers.push(
    ...(await Promise.all(["api", "worker"].map((role) => startServer({ role, settings: live })))),
  );
  api = apiClient(() => servers[0].url);
  const create = ["workspace", "create", "--name=Kept", "--owner=owner@example.com", "--credits=10"];
  adminKey = (await json(create, live)).admin_key;
  await api.verify(adminKey, { cost: 3 });
  made = (await api.post("/v1/keys", adminKey, newKey, { "idempotency-key": "once" })).body;
  expect(await json(["backup", file], live)).toMatchObject({ file, includes_auth_secret: true });
});

afterAll(async () => {
  await Promise.all(servers.map((server) => server.stop()));
  rmSync(folder, { recursive: true });
});

test("a running installation is backed up and restored, and its server and worker carry on", async () => {
  expect(statSync(file).mode & 0o077).toBe(0);
  await api.verify(adminKey, { cost: 5 });
  expect(await runCommand(["restore", file], live)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--replace/),
  });

  const cut = join(folder, "cut.tar.gz");
  writeFileSync(cut, readFileSync(file).subarray(0, -6));
  expect(await runCommand(["restore", cut, "--replace"], live)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/is damaged/),
  });
  expect((await api.get("/v1/balance", adminKey)).body.balance).toBe(2);

  const { replaced_data_file: replaced, warnings } = await json(["restore", file, "--replace"], live);
  expect([existsSync(replaced), warnings]).toEqual([true, []]);
  await expect.poll(async () => (await api.get("/v1/balance", adminKey)).body.balance).toBe(7);
  const job = await api.post("/v1/keys", adminKey, { ...newKey, mode: "test", scopes: ["jobs", "scrape"] });
  const { id } = (await api.post("/v1/jobs", job.body.secret, { urls: ["https://fixtures.hypedata.io/200"] }))
    .body;
  await expect
    .poll(async () => (await api.get(`/v1/jobs/${id}`, job.body.secret)).body.status)
    .toBe("completed");
});

test("a new data folder takes on the backup's secret, so what was encrypted opens", async () => {
  const fresh = embedded("fresh");
  expect(await json(["restore", file], fresh)).toMatchObject({ replaced_data_file: null, warnings: [] });
  const server = await startServer({ settings: fresh });
  servers.push(server);
  const again = await apiClient(() => server.url).post("/v1/keys", adminKey, newKey, {
    "idempotency-key": "once",
  });
  expect(again.body).toEqual(made);
});

test("the operator's own Postgres is filled only when empty, and a secret that differs is pointed out", async () => {
  await query(inject("postgresUrl"), "CREATE DATABASE restored_into");
  const own = { DATABASE_URL: withDatabaseName(inject("postgresUrl"), "restored_into") };
  expect((await json(["restore", file], own)).warnings).toEqual([
    expect.stringMatching(/another AUTH_SECRET/),
  ]);
  expect(await query(own.DATABASE_URL, "SELECT balance::int FROM wallets")).toEqual([{ balance: 7 }]);
  await expect(query(own.DATABASE_URL, "DELETE FROM audit_entries")).rejects.toThrow("append-only");
  expect((await json(["restore", file, "--replace"], own)).error.message).toMatch(/in use/);
});

test("no file is overwritten, and no database is made in order to back it up", async () => {
  expect((await json(["backup", file], live)).error.message).toMatch(/exists already/);
  expect((await json(["backup", folder], embedded("mistyped"))).error.message).toMatch(/no database in/);
  expect(readdirSync(folder).filter((name) => /mistyped|partial/.test(name))).toEqual([]);
});

test.each([
  ["is missing", null, /does not exist/],
  ["is empty", () => "", /not made by/],
  ["is a pg_dump", () => "PGDMP and so on", /not made by/],
  ["is another gzip", () => gzipSync("text ".repeat(300)), /not made by/],
  [
    "is from a newer version",
    (tar) => gzipSync(Buffer.from(tar.replace("_core", "_next"), "latin1")),
    /newer version/,
  ],
])("a file that %s is refused", async (name, make, message) => {
  const path = join(folder, name);
  if (make) writeFileSync(path, make(gunzipSync(readFileSync(file)).toString("latin1")));
  await expect(readManifest(path)).rejects.toThrow(message);
});
