import { once } from "node:events";
import { request } from "node:http";
import { expect, inject, onTestFinished, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { findProcess } from "@/lib/base/db/embedded/processes";
import { declareTask } from "@/lib/base/db/queue";
import { makeWorkspace } from "@/test/support/fixtures";
import { query } from "@/test/support/postgres";
import { startServer } from "@/test/support/server-process";

async function start(options: Parameters<typeof startServer>[0]) {
  const server = await startServer(options);
  onTestFinished(async () => void (await server.stop()));
  const get = (path: string, headers = {}) => fetch(server.url + path, { headers, redirect: "manual" });
  return { ...server, get };
}

test("readiness follows the database, liveness does not, and metrics need their token", async () => {
  const { get } = await start({ settings: { METRICS_TOKEN: "scraper" } });
  const metrics = async () => (await get("/metrics", { authorization: "Bearer scraper" })).text();
  await declareTask("waiting").enqueue(db(), {}, { runAt: new Date(Date.now() - 500_000) });
  expect((await get("/metrics", { authorization: "Bearer other" })).status).toBe(401);
  expect(await metrics()).toMatch(/^hypedata_queue_tasks\{task="waiting",state="due"\} 1$/m);
  expect(await metrics()).toMatch(/^hypedata_queue_oldest_age_seconds 5\d\d\b/m);
  expect(await metrics()).toMatch(
    /^hypedata_deliveries\{status="failed"\} 0$[^]*^hypedata_scanner_status\{source="npm",status="not_configured"\} 1$/m,
  );
  expect((await get("/readyz")).status).toBe(200);

  const name = new URL(process.env.DATABASE_URL).pathname.slice(1);
  const admin = (sql: string) => query(inject("postgresUrl"), sql);
  await admin(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  await admin(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${name}'`);
  expect([(await get("/readyz")).status, (await get("/healthz")).status]).toEqual([503, 200]);
  expect(await metrics()).toMatch(/^hypedata_database_up 0$/m);
  await admin(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  await expect.poll(async () => (await get("/readyz")).status).toBe(200);
});

test("with an https address, plain requests are redirected and secure ones get HSTS", async () => {
  const { get } = await start({ settings: { APP_URL: "https://localhost", TRUSTED_PROXIES: "127.0.0.1" } });
  const plain = await get("/v1/balance?a=1");
  expect([plain.status, plain.headers.get("location")]).toEqual([308, "https://localhost/v1/balance?a=1"]);
  const secure = await get("/v1/balance", { "x-forwarded-proto": "https" });
  expect([secure.status, secure.headers.get("strict-transport-security")]).toEqual([
    401,
    expect.stringContaining("max-age"),
  ]);
  expect([(await get("/readyz")).status, (await get("/metrics")).status]).toEqual([200, 404]);
});

test("SIGTERM lets a request in flight finish", async () => {
  const { adminKey } = await makeWorkspace();
  const server = await start({});
  const headers = { authorization: `Bearer ${adminKey}`, expect: "100-continue" };
  const slow = request(`${server.url}/v1/keys`, { method: "POST", headers });
  await once(slow, "continue");
  const stopped = server.stop();
  await expect.poll(server.output).toContain("stopping");
  slow.end(JSON.stringify({ name: "Late", mode: "test", scopes: ["scrape"] }));
  const [response] = await once(slow, "response");
  expect(response.resume().statusCode).toBe(201);
  expect(await stopped).toBe(0);
});

test("a killed worker is replaced, and the replacement does not outlive a killed parent", async () => {
  const server = await start({ role: "worker", settings: { LOG_LEVEL: "debug" } });
  const workers = () => [...server.output().matchAll(/"child_pid":(\d+)/g)].map((match) => Number(match[1]));
  await expect.poll(workers).toHaveLength(1);
  process.kill(workers()[0], "SIGKILL");
  await expect.poll(workers).toHaveLength(2);
  expect([(await server.get("/readyz")).status, (await server.get("/v1/balance")).status]).toEqual([
    200, 404,
  ]);
  await server.kill();
  await expect.poll(() => findProcess(workers()[1])).toBeNull();
});
