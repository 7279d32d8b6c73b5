import { beforeAll, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { inspectWorkspace } from "@/lib/features/operator/inspect-workspace";
import { exportWorkspaceList, listWorkspaces } from "@/lib/features/operator/list-workspaces";
import { COMMAND_LINE } from "@/lib/features/operator/operator";
import { readBusiness } from "@/lib/features/operator/read-installation";
import { indexTargetDomains } from "@/lib/features/operator/search/target-domains";
import { MAX_DOMAINS_A_DAY } from "@/lib/features/usage/storage/layout";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { deleteWorkspace } from "@/lib/features/workspaces/delete-workspace";
import { makeWorkspace } from "@/test/support/fixtures";
import { fetchedInThePast } from "@/test/support/operator";
import { readCsv } from "@/test/support/usage";

const search = (q, more = {}) => listWorkspaces(COMMAND_LINE, { q, ...more });
const idsFound = async (q) => (await search(q)).data.map(({ id }) => id);

let shop, crawler, gone, behind;
beforeAll(async () => {
  shop = await makeWorkspace({ name: "Müller 100% GmbH", email: "ops@mueller.example", plan: "pro" });
  crawler = await makeWorkspace({ name: "=Crawler" });
  gone = await makeWorkspace({ name: "Gone" });
  await db().billingAccount.upsert({
    where: { workspaceId: shop.id },
    create: { workspaceId: shop.id, customerId: "cus_Q1w2E3" },
    update: { customerId: "cus_Q1w2E3" },
  });

  const [lastWeek, yesterday] = [Date.now() - 8 * DAY_MS, Date.now() - DAY_MS];
  await fetchedInThePast(shop, "victim.example", lastWeek, 30);
  await fetchedInThePast(shop, "api.victim.example", yesterday, 20);
  await fetchedInThePast(gone, ["notvictim.example", "xn--bcher-kva.example"], yesterday, 3);
  const wideCrawl = Array.from({ length: MAX_DOMAINS_A_DAY + 5 }, (_, n) => `site-${n}.example`);
  await fetchedInThePast(crawler, wideCrawl, yesterday - 3_600_000);
  await rollUpUsage({ batchRows: 1000 });
  await deleteWorkspace(gone.owner, { confirm_name: "Gone" });
  behind = await search("victim.example");
  await Promise.all([indexTargetDomains(), indexTargetDomains()]);
  await fetchedInThePast(crawler, "www.victim.example", Date.now());
});

test("a workspace is found by each thing that a person might be holding", async () => {
  const { id: keyId } = await db().apiKey.findFirstOrThrow({ where: { workspaceId: shop.id } });
  const { id: request } = await db().requestLog.findFirstOrThrow({ where: { workspaceId: shop.id } });
  const searches = {
    name: ["muller", " MÜLLER ", "100%", "Mu\u0308ller"],
    member: [
      "OPS@mueller.example",
      "Ops Team <ops@mueller.example>",
      "mailto:ops@mueller.example",
      "@mueller.example",
    ],
    id: [shop.id, `"${shop.id}",`],
    key: [keyId, `Authorization: Bearer ${shop.adminKey}`],
    trace: [`tr_${request}`, request.toUpperCase(), `"trace_id":"tr_${request}"`],
    customer: ["cus_Q1w2E3", "https://dashboard.stripe.com/customers/cus_Q1w2E3"],
  };
  for (const [by, texts] of Object.entries(searches))
    for (const text of texts)
      expect((await search(text)).data, text).toMatchObject([{ id: shop.id, match: { by } }]);
  for (const text of [
    "%%",
    "M_ller",
    "'; DROP TABLE users",
    "\\",
    `tr_${"0".repeat(32)}`,
    "tr_0fffffffffffffffffffffffffffffff",
  ])
    expect(await idsFound(text), text).toEqual([]);
});

test.each([
  "victim.example",
  "WWW.Victim.Example.",
  "https://victim.example:8443/a?b=c@d",
  "hxxps://victim[.]example",
  "*.victim.example",
])("%s finds who fetched the domain or a subdomain, long ago or just now", async (text) => {
  expect(await search(text)).toMatchObject({
    complete: true,
    data: [
      { id: shop.id, match: { by: "domain", requests: 50 } },
      { id: crawler.id, match: { requests: 1 } },
    ],
  });
});

test("a domain is found in a crawl too wide for the usage totals, and in a deleted workspace", async () => {
  const named = await db().usageRollup.findMany({ where: { workspaceId: crawler.id }, distinct: ["domain"] });
  const unnamed = ["site-95.example", "site-99.example"].filter(
    (name) => !named.some(({ domain }) => domain === name),
  );
  expect(unnamed).not.toEqual([]);
  expect(await idsFound(unnamed[0])).toEqual([crawler.id]);
  expect((await search("bücher.example")).data).toMatchObject([
    { id: gone.id, status: "deleted", owner: null },
  ]);
});

test("a search says so while the index is behind", () => {
  expect(behind).toMatchObject({ complete: false });
});

test("the list pages, filters and exports, and leaves out deleted workspaces unless asked", async () => {
  const first = await search(undefined, { limit: 1 });
  const second = await search(undefined, { limit: 1, cursor: first.next_cursor });
  expect([...first.data, ...second.data].map(({ id }) => id)).toEqual([crawler.id, shop.id]);
  expect(second.next_cursor).toBeNull();
  expect((await search(undefined, { plan: "PRO" })).data).toMatchObject([
    { id: shop.id, balance: 950, owner: shop.owner.email },
  ]);
  expect((await search(undefined, { status: "deleted" })).data).toMatchObject([{ id: gone.id }]);
  await expect(search("a\0b")).rejects.toMatchObject({ code: "invalid_request" });
  expect(await readCsv(await exportWorkspaceList(COMMAND_LINE))).toMatchObject([
    { name: "'=Crawler" },
    { id: shop.id },
  ]);
});

test("a workspace's page has its figures, and no secret or URL", async () => {
  const detail = await inspectWorkspace(COMMAND_LINE, shop.id);
  expect(detail).toMatchObject({
    plan: "pro",
    balance: 950,
    domains: [
      { domain: "victim.example", requests: 30 },
      { domain: "api.victim.example", requests: 20 },
    ],
    keys: [{ name: "Admin key", status: "active" }],
    members: [{ email: shop.owner.email, role: "owner" }],
  });
  const { tokenDigest } = await db().apiKey.findFirstOrThrow({ where: { workspaceId: shop.id } });
  for (const hidden of [shop.adminKey, tokenDigest, "/products/"])
    expect(JSON.stringify(detail)).not.toContain(hidden);
});

test("the overview counts rolled-up and recent traffic once each", async () => {
  const { sign_ups, workspaces, traffic } = await readBusiness(COMMAND_LINE);
  expect({ sign_ups, workspaces, active: traffic.active_workspaces }).toEqual({
    sign_ups: 3,
    workspaces: 2,
    active: 3,
  });
  expect(traffic.days.reduce((sum, { credits }) => sum + credits, 0)).toBe(await db().requestLog.count());
  expect(traffic.workspaces.busiest).toMatchObject([
    { name: "=Crawler", requests: MAX_DOMAINS_A_DAY + 6 },
    { id: shop.id, requests: 20, requests_before: 30 },
    { id: gone.id },
  ]);
  expect(traffic.workspaces.growing.map(({ id }) => id)).toEqual([crawler.id, gone.id]);
  expect(traffic.domains.busiest[0]).toMatchObject({ name: "api.victim.example", requests: 20 });
});
