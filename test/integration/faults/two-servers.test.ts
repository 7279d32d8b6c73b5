import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { countOutcomes } from "@/test/support/api-client";
import { startHalfStream } from "@/test/support/faults/half-stream";
import { expectExactness } from "@/test/support/faults/invariants";
import { startRig } from "@/test/support/faults/rig";
import { seededRandom, startTraffic } from "@/test/support/faults/traffic";
import { openStream } from "@/test/support/streams";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";
import { requestTime } from "@/lib/base/tracing/request-id";
import { createProject } from "@/lib/features/workspaces/projects";

const SEED = Number(process.env.FAULT_SEED ?? 20_261_220);
const ROUNDS = Number(process.env.FAULT_ROUNDS ?? 1);
const throughPgBouncer = process.env.FAULT_POOLER === "pgbouncer";

const random = seededRandom(SEED);
let rig;
beforeAll(async () => {
  rig = await startRig({ throughPgBouncer });
});
afterAll(() => rig?.close());

const acrossBoth = (count, call) =>
  Promise.all(Array.from({ length: count }, (_, n) => call(rig.apis[n % 2], n)));

describe("with no fault", () => {
  test("processes that start together migrate once", async () => {
    const rows = await db()
      .$queryRaw`SELECT count(*)::int AS times FROM _prisma_migrations GROUP BY migration_name`;
    expect(new Set(rows.map(({ times }) => times))).toEqual(new Set([1]));
  });

  test("a ceiling, a balance and a rate limit of 100 each admit exactly 100 of 500", async () => {
    const [workspace, poor] = [await makeWorkspace(), await makeWorkspace({ credits: 100 })];
    const capped = await makeKey(workspace, { credit_ceiling: 100 });
    const slowed = await makeKey(workspace, { rate_limit: { limit: 100, window_seconds: 86_400 } });
    const sharing = await Promise.all([1, 2, 3].map(() => makeKey(poor)));
    const outcomes = async (keys) =>
      countOutcomes(await acrossBoth(500, (api, n) => api.verify(keys[n % keys.length].secret)));

    expect(await outcomes([capped])).toEqual({ ok: 100, key_ceiling_exceeded: 400 });
    expect(await outcomes([slowed])).toEqual({ ok: 100, rate_limited: 400 });
    expect(await outcomes(sharing)).toEqual({ ok: 100, workspace_balance: 400 });
    expect([await balanceOf(workspace), await balanceOf(poor)]).toEqual([800, 0]);
  });

  test.each(["key", "project"])(
    "a %s's budget admits exactly its credits, also across a reset",
    async (level) => {
      const workspace = await makeWorkspace();
      const budget = { credits: 100, period: "month" };
      const project = await createProject(workspace.owner, {
        name: "Shared",
        ...(level === "project" && { budget }),
      });
      const fields = { project_id: project.id, ...(level === "key" && { budget }) };
      const keys = await Promise.all(
        (level === "key" ? [1] : [1, 2, 3]).map(() => makeKey(workspace, fields)),
      );
      const call = (count) => acrossBoth(count, (api, n) => api.verify(keys[n % keys.length].secret));
      const endPeriod = (periodEnd) =>
        level === "key"
          ? db().keyBudget.updateMany({ where: { keys: { some: { id: keys[0].id } } }, data: { periodEnd } })
          : db().projectBudget.update({ where: { projectId: project.id }, data: { periodEnd } });
      expect(countOutcomes(await call(500))).toEqual({ ok: 100, budget_exceeded: 400 });

      // A new period opens with one call, and ends while 500 more are under way.
      await endPeriod(new Date());
      const replies = await call(1);
      const resetAt = Date.now() + 100;
      await endPeriod(new Date(resetAt));
      replies.push(...(await call(500)));
      await expect.poll(() => Date.now()).toBeGreaterThan(resetAt);
      replies.push(...(await call(110)));
      const arrivedAt = ({ headers }) => requestTime(headers.get("x-hd-trace-id").slice("tr_".length));
      for (const afterReset of [false, true]) {
        const inPeriod = replies.filter((reply) => arrivedAt(reply) >= resetAt === afterReset);
        expect(countOutcomes(inPeriod).ok).toBe(Math.min(100, inPeriod.length));
      }
    },
  );

  test("a key revoked through one is refused by the other on its next request", async () => {
    const workspace = await makeWorkspace();
    const key = await makeKey(workspace);
    expect((await rig.apis[1].verify(key.secret)).status).toBe(200);
    await rig.apis[0].delete(`/v1/keys/${key.id}`, workspace.adminKey);
    expect((await rig.apis[1].verify(key.secret)).body.error.code).toBe("revoked");
  });

  test("a stream on one closes when the other revokes its key, and both count the plan's open streams", async () => {
    const workspace = await makeWorkspace({ plan: "free" });
    const key = await makeKey(workspace);
    const body = { urls: [rig.site.page(() => {})] };
    const streams = await Promise.all(
      [0, 0, 1, 1].map((n) => openStream(rig.servers[n].url, key.secret, { body })),
    );
    expect(streams.map(({ status }) => status).sort()).toEqual([200, 200, 429, 429]);

    await rig.apis[streams[0].status === 200 ? 1 : 0].delete(`/v1/keys/${key.id}`, workspace.adminKey);
    for (const stream of streams.filter(({ status }) => status === 200)) {
      expect((await stream.read()).at(-1).event).toBe("auth_revoked");
    }
  });

  test("50 duplicates of a scrape fetch once", async () => {
    const workspace = await makeWorkspace();
    const url = rig.site.page("<p>Once</p>");
    const replies = await acrossBoth(50, (api) =>
      api.post("/v1/scrape", workspace.adminKey, { url }, { "idempotency-key": "k" }),
    );
    expect([countOutcomes(replies), rig.site.visits(url), await balanceOf(workspace)]).toEqual([
      { ok: 50 },
      1,
      999,
    ]);
  });
});

/** Waits until each server has given `count` answers of `status` to requests sent from now on. */
async function eachAnswers(told, status, count) {
  const from = performance.now();
  const given = (server) =>
    told.replies.filter(
      (reply) => reply.server === server && reply.status === status && reply.startedAt > from,
    );
  await expect
    .poll(() => Math.min(given(0).length, given(1).length), { timeout: 60_000 })
    .toBeGreaterThanOrEqual(count);
}

async function expectRefusals({ rich }) {
  expect(countOutcomes(await acrossBoth(6, (api) => api.verify(rich.adminKey)))).toEqual({ unavailable: 6 });
}

/** Starts a scrape whose target answers only when `release` is called. */
async function holdScrape(server, { rich }) {
  let response;
  const url = rig.site.page((_request, waiting) => (response = waiting));
  const reply = rig.apis[server].post("/v1/scrape", rich.adminKey, { url }).catch(() => null);
  await expect.poll(() => response).toBeDefined();
  return { url, reply, release: () => response.end("<p>Late</p>") };
}

const FAULTS = {
  async "kill -9 of a server in mid-batch, mid-scrape and mid-stream"(traffic, server) {
    const held = await holdScrape(server, traffic);
    await rig.servers[server].kill();
    await rig.restart(server);
    return async () => {
      const row = await db().requestLog.findFirst({ where: { target: held.url } });
      expect(row).toMatchObject({ cost: 1, refunded: 1 });
    };
  },

  async "SIGTERM, which lets a running request finish"(traffic, server) {
    const held = await holdScrape(server, traffic);
    const stopped = rig.servers[server].stop();
    await expect.poll(() => rig.servers[server].output()).toContain("stopping");
    held.release();
    expect([(await held.reply).status, await stopped]).toEqual([200, 0]);
    await rig.restart(server);
  },

  async "Postgres crashing and restarting"(traffic) {
    await rig.postgres.stop("immediate");
    await expectRefusals(traffic).finally(() => rig.postgres.start());
  },

  async "database connections cut, three times"({ told }) {
    for (let cut = 0; cut < 3; cut++) {
      rig.network.cut();
      await eachAnswers(told, 200, 3);
    }
  },

  async "database connections frozen"(traffic) {
    rig.network.freeze();
    await expectRefusals(traffic).finally(() => rig.network.thaw());
  },

  async "a commit whose acknowledgement is lost"({ rich }) {
    const endpoint = `lost-${random(1e9)}`;
    const lost = rig.network.loseAnswerTo((statement) => statement.includes(endpoint));
    const reply = await rig.apis[random(2)].verify(rich.adminKey, { cost: 7, endpoint });
    await lost;
    expect(reply.status).toBe(503);
    const row = () => db().requestLog.findFirst({ where: { endpoint } });
    await expect.poll(row).toMatchObject({ cost: 7, refunded: 7, outcome: "unavailable" });
  },
};

describe.each(Array.from({ length: ROUNDS }, (_, round) => round + 1))(
  `under load, seed ${SEED}, round %i`,
  () => {
    test.each(Object.keys(FAULTS))("stays exact through %s", { timeout: 360_000 }, async (name) => {
      const traffic = await startTraffic(rig, random(1e9));
      const server = random(2);
      let afterwards;
      try {
        const stream = await startHalfStream(rig, server);
        await eachAnswers(traffic.told, 200, 20);
        await sleep(random(300));
        afterwards = await FAULTS[name](traffic, server);
        await eachAnswers(traffic.told, 200, 20);
        await stream.expectWholeAfterResuming();
      } finally {
        await traffic.stop();
      }
      await expectExactness(rig, traffic.told);
      await afterwards?.();
    });
  },
);
