import { expect, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { closeDb } from "@/lib/base/db/client";
import { examine } from "@/lib/edges/cli/doctor/examine";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { startReceiver } from "@/test/fakes/receiver";
import { apiClient, SERVICE_TOKEN } from "@/test/support/api-client";
import { makeWorkspace } from "@/test/support/fixtures";
import { query, startPostgres } from "@/test/support/postgres";
import { runCommand, startServer } from "@/test/support/server-process";

test("open connections that turn read-only are dropped, and a server is ready only while it can write", async () => {
  const postgres = await startPostgres();
  const receiver = await startReceiver();
  const servers = [];
  onTestFinished(async () => {
    await Promise.all([...servers.map((server) => server.kill()), closeDb(), receiver.close()]);
    await postgres.remove();
  });
  await closeDb();
  applySettings({ DATABASE_URL: postgres.url, SERVICE_TOKEN, EGRESS_ALLOW: "127.0.0.1" });
  servers.push(...(await Promise.all([startServer(), startServer({ role: "worker" })])));
  const api = apiClient(() => servers[0].url);
  const { owner, adminKey } = await makeWorkspace();
  await createChannel(owner, { kind: "webhook", name: "Alerts", url: receiver.url, events: ["key.created"] });
  await closeDb();

  const statuses = async () => [
    (await api.verify(adminKey)).status,
    (await api.post("/v1/keys", adminKey, { name: "New", mode: "live", scopes: ["scrape"] })).status,
    (await api.get("/readyz")).status,
  ];
  async function configure(setting, value) {
    await query(postgres.url, `ALTER SYSTEM SET ${setting} = '${value}'`);
    await query(postgres.url, "SELECT pg_reload_conf()");
  }
  const connections = async () =>
    (await query(postgres.url, "SELECT pid FROM pg_stat_activity WHERE application_name = 'hypedata'")).map(
      ({ pid }) => pid,
    );
  expect(await statuses()).toEqual([200, 201, 200]);

  // Only the connections that are open turn read-only, as when new ones are routed to a new primary.
  const opened = await connections();
  await query(postgres.url, "ALTER ROLE hypedata SET default_transaction_read_only = off");
  await configure("default_transaction_read_only", "on");
  await expect.poll(statuses).toEqual([200, 201, 200]);
  await expect
    .poll(async () => (await statuses(), await connections()).filter((pid) => opened.includes(pid)))
    .toEqual([]);
  const { id } = (await api.post("/v1/keys", adminKey, { name: "Last", mode: "live", scopes: ["scrape"] }))
    .body;
  await expect.poll(() => receiver.bodies().map((event) => event.data.key.id)).toContain(id);

  // A primary that waits for a synchronous standby which is not there answers reads, and commits nothing.
  await configure("synchronous_standby_names", "absent");
  await expect.poll(async () => (await api.get("/readyz")).status).toBe(503);
  await configure("synchronous_standby_names", "");
  await expect.poll(statuses).toEqual([200, 201, 200]);

  // With no writable server at all.
  await query(postgres.url, "ALTER ROLE hypedata RESET default_transaction_read_only");
  await query(
    postgres.url,
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'hypedata'",
  );
  await expect.poll(statuses).toEqual([503, 503, 503]);
  expect((await examine()).find(({ name }) => name === "Database")).toMatchObject({
    status: "failed",
    detail: expect.stringContaining("read-only"),
  });
  expect(await runCommand(["job", "run", "reconcile"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("read-only"),
  });
  await configure("default_transaction_read_only", "off");
  await expect.poll(statuses).toEqual([200, 201, 200]);
});
