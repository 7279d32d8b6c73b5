import { request as send } from "node:http";
import { db } from "@/lib/base/db/client";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

test("a page's scripts run under a fresh nonce, and injected ones do not", async ({
  page,
  workspace: _,
  consoleErrors,
}) => {
  const policies = [];
  for (let visit = 0; visit < 2; visit++)
    policies.push((await page.goto("/keys")).headers()["content-security-policy"]);
  expect(policies[0]).toMatch(
    /script-src 'self' 'nonce-[\w+/=]{24}' 'strict-dynamic';.*frame-ancestors 'none'/,
  );
  expect(policies[1]).not.toBe(policies[0]);
  await page.waitForFunction(() => "next" in window);
  await screenshots(page, "keys");
  expect(consoleErrors).toEqual([]);

  await page.evaluate(() =>
    document.body.insertAdjacentHTML("beforeend", '<img src="data:," onerror="window.injected=1">'),
  );
  await expect.poll(() => consoleErrors.join()).toContain("Content Security Policy");
  expect(await page.evaluate(() => "injected" in window)).toBe(false);
  consoleErrors.length = 0;
});

test("the dashboard is told the socket's address, whatever the caller claims", async ({
  page,
  workspace,
}) => {
  const where = { userId: workspace.owner.userId };
  await db().session.updateMany({ where, data: { ip: null } });
  await page.request.get("/keys", {
    headers: { "x-forwarded-for": "203.0.113.9", "x-real-ip": "203.0.113.9" },
  });
  expect((await db().session.findFirstOrThrow({ where })).ip).toBe("127.0.0.1");
});

test("an oversized body is refused before it is sent", async ({ baseURL }) => {
  const status = await new Promise((resolve) => {
    const options = { method: "POST", headers: { "content-length": 9 * 1024 * 1024 } };
    send(`${baseURL}/keys`, options, (response) => resolve(response.statusCode))
      .on("error", resolve)
      .flushHeaders();
  });
  expect(status).toBe(413);
});

test("the cron route runs a job for the holder of the secret alone", async ({ request }) => {
  const headers = { authorization: `Bearer ${process.env.CRON_SECRET}` };
  expect((await request.post("/api/cron/reconcile")).status()).toBe(401);
  expect((await request.get("/api/cron/no-such-job", { headers })).status()).toBe(404);
  const reply = await request.get("/api/cron/reconcile", { headers });
  expect(await reply.json()).toMatchObject({ job: "reconcile", summary: expect.any(String) });
});
