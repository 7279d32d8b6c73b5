import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { afterEach, expect, test } from "vitest";
import { examine } from "@/lib/edges/cli/doctor/examine";
import { judgeClock } from "@/lib/edges/cli/doctor/probe-database";
import { summarizeStart } from "@/lib/edges/cli/start-summary";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { freePort } from "@/lib/base/network/free-port";
import { sealUrl } from "@/lib/features/notifications/channels/channel-secrets";
import { startSmtp } from "@/test/fakes/smtp";
import { makeWorkspace } from "@/test/support/fixtures";
import { query, withDatabaseName } from "@/test/support/postgres";
import { runCommand } from "@/test/support/server-process";

const NO_BROWSER = { PATH: "", CHROMIUM_PATH: undefined };
let before = {};

function use(settings) {
  before = {
    ...Object.fromEntries(Object.keys(settings).map((name) => [name, process.env[name]])),
    ...before,
  };
  applySettings(settings);
}

afterEach(() => {
  applySettings(before);
  before = {};
});

async function findings(settings = {}) {
  use({ ...NO_BROWSER, ...settings });
  return Object.fromEntries(
    (await examine()).map(({ name, status, detail }) => [name, `${status}: ${detail}`]),
  );
}

test("what is merely off exits 0, and names the setting that turns it on", async () => {
  const { code, stdout } = await runCommand(["doctor"], NO_BROWSER);
  expect(stdout).toMatch(/off +Mail +Set SMTP_URL/);
  expect(stdout).toMatch(/on +Migrations +All \d+ are applied/);
  expect(code).toBe(0);
});

test("every mistake is listed once, with exit 2, one line on stderr and one JSON value", async () => {
  const wrong = {
    PORT: "abc",
    LOG_LEVEL: "silent",
    TRUSTED_PROXIES: "nowhere",
    SMTP_URL: "mail",
    WORKER_CONCURRENCY: "0",
  };
  const { code, stdout, stderr } = await runCommand(["doctor", "--json"], { ...NO_BROWSER, ...wrong });
  const invalid = JSON.parse(stdout).checks.filter(({ status }) => status === "invalid");
  const names = invalid.map(({ detail }) => /^\w+/.exec(detail)[0]);
  expect(names).toEqual(["PORT", "TRUSTED_PROXIES", "SMTP_URL", "WORKER_CONCURRENCY"]);
  expect([code, stderr.trim().split("\n").length]).toEqual([2, 1]);
});

test("services that do not answer exit 1, each with its setting and without its password", async () => {
  const closed = `127.0.0.1:${await freePort()}`;
  const { code, stdout, stderr } = await runCommand(["doctor", "--json"], {
    ...NO_BROWSER,
    DATABASE_URL: `postgres://user:hunter2-secret@${closed}/db`,
    SMTP_URL: `smtp://user:hunter2-secret@${closed}`,
    PROXY_DATACENTER: `http://user:hunter2-secret@${closed}`,
    SEARXNG_URL: `http://${closed}`,
    STRIPE_SECRET_KEY: "sk_hunter2-secret",
    STRIPE_API_URL: `http://${closed}`,
  });
  const failed = JSON.parse(stdout).checks.filter(({ status }) => status === "failed");
  expect(failed.map(({ detail }) => detail)).toEqual(
    ["DATABASE_URL", "SMTP_URL", "Stripe", "PROXY_DATACENTER", "SEARXNG_URL"].map((word) =>
      expect.stringContaining(word),
    ),
  );
  expect(stdout + stderr).not.toContain("hunter2");
  expect(code).toBe(1);
});

test("an outside database is not migrated", async () => {
  await query(process.env.DATABASE_URL, `CREATE DATABASE doctor_${process.pid}`);
  const DATABASE_URL = withDatabaseName(process.env.DATABASE_URL, `doctor_${process.pid}`);
  expect((await findings({ DATABASE_URL })).Migrations).toMatch(/^warning: \d+ not yet applied/);
  expect(await query(DATABASE_URL, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});

test("the mail server's password is tried, and nothing is sent", async () => {
  const smtp = await startSmtp({ password: "right-password" });
  const { host } = new URL(smtp.url);
  expect((await findings({ SMTP_URL: `smtp://user:right-password@${host}` })).Mail).toMatch(/^ok/);
  expect((await findings({ SMTP_URL: `smtp://user:other-password@${host}` })).Mail).toMatch(
    /^failed.*SMTP_URL/,
  );
  expect(smtp.mails).toEqual([]);
  await smtp.down();
});

test("a sign-in provider's refusal is reported without the secret that it quotes; only named sources are tried", async () => {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const server = createServer(async (request, response) => {
    const secret = new URLSearchParams(await text(request)).get("client_secret");
    const error = secret === "right-secret" ? "invalid_grant" : `unknown ${secret}`;
    response.end(JSON.stringify({ error, token_endpoint: `${url}/token` }));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const found = await findings({
    ...{ AUTH_GITHUB_URL: url, AUTH_GITHUB_ID: "id", AUTH_GITHUB_SECRET: "wrong-secret" },
    ...{ AUTH_GOOGLE_ISSUER: url, AUTH_GOOGLE_ID: "id", AUTH_GOOGLE_SECRET: "right-secret" },
    ...{ LEAK_SOURCES: "rubygems", RUBYGEMS_URL: `http://127.0.0.1:${await freePort()}` },
  });
  server.close();
  expect(found["Google sign-in"]).toMatch(/^ok/);
  expect(found["GitHub sign-in"]).toMatch(/^failed: It answered unknown …\. Check AUTH_GITHUB_ID/);
  expect(Object.keys(found).filter((name) => name.startsWith("Leak"))).toEqual(["Leak source rubygems"]);
  expect(found["Leak source rubygems"]).toMatch(/^failed/);
});

test("a changed AUTH_SECRET fails until the old one is listed", async () => {
  const { id: workspaceId } = await makeWorkspace();
  const channel = { id: "chn_1", workspaceId, kind: "slack" as const, name: "Alerts" };
  await db().channel.create({ data: { ...channel, ...sealUrl("https://example.com/hook") } });
  const old = process.env.AUTH_SECRET;
  expect((await findings({ AUTH_SECRET: "another-secret" }))["Stored secrets"]).toMatch(/^failed: 1 of 1/);
  expect((await findings({ AUTH_SECRET_PREVIOUS: old }))["Stored secrets"]).toMatch(/^ok/);
});

test("a weak AUTH_SECRET is a warning", async () => {
  expect((await findings()).Secret).toBeUndefined();
  expect((await findings({ AUTH_SECRET: "a,b" })).Secret).toMatch(/^warning: AUTH_SECRET is weak/);
});

test("a worker that is absent, keeping up, behind or gone is told apart", async () => {
  expect((await findings()).Worker).toMatch(/^off/);
  await db().monitorClock.create({ data: { id: 1, ranAt: new Date(), upSince: new Date() } });
  expect((await findings()).Worker).toMatch(/^ok/);
  await db().$executeRaw`SELECT FROM graphile_worker.add_job('prune', run_at => now() - interval '1 hour')`;
  expect((await findings()).Worker).toMatch(/^warning: Behind: prune by 6\d minutes/);
  await db().monitorClock.updateMany({ data: { ranAt: new Date(Date.now() - 3_600_000) } });
  expect((await findings()).Worker).toMatch(/^warning: No worker/);
});

test.each([
  [{ APP_URL: "https://localhost" }, /^failed.*TRUSTED_PROXIES/],
  [{ APP_URL: "https://localhost", TRUSTED_PROXIES: "127.0.0.1" }, /^ok/],
  [{ APP_URL: "http://localhost/console" }, /^failed.*path/],
  [{ TRUSTED_PROXIES: "0.0.0.0/0" }, /^warning.*everyone/],
])("the address %j", async (settings, expected) => {
  expect((await findings(settings)).Address).toMatch(expected);
});

test("a slow reply is not clock skew", () => {
  expect(judgeClock(5000, 0, 10_000).status).toBe("ok");
  expect(judgeClock(40_000, 0, 10_000).detail).toContain("30 seconds ahead");
  expect(judgeClock(0, 30_000, 30_010).detail).toContain("30 seconds behind");
});

test("the start-up summary says what is on, what is off and how to sign in, and holds no secret", () => {
  use({ METRICS_TOKEN: "hunter2-secret" });
  const printed = summarizeStart("all", "http://127.0.0.1:3000", true).text;
  expect(printed).toMatch(
    /is ready at .*on +Metrics.*off +Mail +Set SMTP_URL.*link appears in this terminal/s,
  );
  use({ SMTP_URL: "smtp://user:hunter2-secret@localhost:2525" });
  const mailed = summarizeStart("all", "http://127.0.0.1:3000", false).text;
  expect(mailed).toMatch(/on +Mail +localhost:2525/);
  expect(mailed).not.toMatch(/hunter2|this terminal/);
});
