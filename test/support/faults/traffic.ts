import { setTimeout as sleep } from "node:timers/promises";
import { readChargeId } from "@/lib/base/tracing/request-id";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { answer } from "@/test/fakes/target-site";
import { SERVICE_TOKEN } from "../api-client";
import { makeKey, makeWorkspace } from "../fixtures";
import { readToken } from "@/lib/features/keys/token";
import { updateKey } from "@/lib/features/keys/update-key";
import { createProject } from "@/lib/features/workspaces/projects";

const CALLERS = 10;
const PAUSE_MS = 15;
const MAX_CALLS = 200_000;

export function seededRandom(seed) {
  let state = (seed % 2_147_483_646) + 1;
  return (below) => (state = (state * 48_271) % 2_147_483_647) % below;
}

/** Mixed calls to both servers until `stop`, keeping what each caller was told. */
export async function startTraffic(rig, seed) {
  const [rich, poor] = [await makeWorkspace({ credits: 10_000_000 }), await makeWorkspace({ credits: 60 })];
  const capped = await makeKey(rich, { credit_ceiling: 60 });
  const budgeted = await makeKey(rich, { budget: { credits: 40, period: "month" } });
  const project = await createProject(rich.owner, {
    name: "Shared",
    budget: { credits: 60, period: "month" },
  });
  const sharing = await makeKey(rich, { project_id: project.id });
  // This budget is never reached, and so counts every kind of charge and refund.
  await updateKey(rich.owner, readToken(rich.adminKey).keyId, {
    budget: { credits: 10_000_000, period: "month" },
  });
  await createChannel(rich.owner, {
    kind: "webhook",
    name: "Alerts",
    url: rig.receiver.url,
    events: ["key.revoked"],
  });
  const slowPage = rig.site.page((...visit) => setTimeout(answer(200, "<p>Slow</p>"), 150, ...visit));
  const missingPage = rig.site.page(answer(404));

  const told = {
    workspaceId: rich.id,
    /** Request id to the credits it must cost in the end. */
    costs: new Map(),
    /** The endpoint name of each call that was repeated under one Idempotency-Key until it was answered. */
    repeated: [],
    revokedKeys: [],
    /** The error code that a revoked key got, or `ok`. */
    afterRevocation: [],
    replies: [],
  };
  let running = true;
  let calls = 0;

  /** Null when the connection failed, so the caller learnt nothing. */
  async function ask(server, call) {
    const startedAt = performance.now();
    const reply = await call(rig.apis[server]).catch(() => null);
    told.replies.push({ server, startedAt, status: reply?.status ?? 0 });
    return reply;
  }

  function remember(reply, credits) {
    if (reply)
      told.costs.set(
        reply.headers.get("x-hd-trace-id").slice("tr_".length),
        reply.status === 200 ? credits : 0,
      );
  }

  const verify = (secret) => async (server, cost) =>
    remember(await ask(server, (api) => api.verify(secret, { cost })), cost);
  const scrape = (url) => async (server) =>
    remember(await ask(server, (api) => api.post("/v1/scrape", rich.adminKey, { url })), 1);

  async function chargeAndRefund(server, cost) {
    const { body } = (await ask(server, (api) => api.verify(rich.adminKey, { cost }))) ?? {};
    if (!body?.charge_id) return;
    const refunds = [0, 1].map((each) =>
      ask(each, (api) => api.post("/v1/service/refund", SERVICE_TOKEN, { charge_id: body.charge_id })),
    );
    if ((await Promise.all(refunds)).some((reply) => reply?.status === 200))
      told.costs.set(readChargeId(body.charge_id).id, 0);
  }

  async function repeatUntilAnswered(server) {
    const endpoint = `once-${calls}`;
    const call = (api) => api.verify(rich.adminKey, { endpoint }, { "idempotency-key": endpoint });
    for (let attempt = 0; attempt < 300; attempt++) {
      const reply = await call(rig.apis[(server + attempt) % 2]).catch(() => null);
      if (reply?.status === 200) return void told.repeated.push(endpoint);
      await sleep(200);
    }
    throw new Error(`${endpoint} was never answered`);
  }

  async function revokeThenUse(server) {
    const created = await ask(server, (api) =>
      api.post("/v1/keys", rich.adminKey, { name: "Brief", mode: "live", scopes: ["scrape"] }),
    );
    if (created?.status !== 201) return;
    const { id, secret } = created.body;
    await verify(secret)(1 - server, 1);
    if ((await ask(server, (api) => api.delete(`/v1/keys/${id}`, rich.adminKey)))?.status !== 200) return;
    told.revokedKeys.push(id);
    const reply = await ask(1 - server, (api) => api.verify(secret));
    if (reply) told.afterRevocation.push(reply.body.error?.code ?? "ok");
  }

  const verifies = [rich.adminKey, rich.adminKey, poor.adminKey, capped.secret].map(verify);
  const actions = [
    ...verifies,
    ...verifies,
    verify(budgeted.secret),
    verify(sharing.secret),
    scrape(slowPage),
    scrape(slowPage),
    scrape(missingPage),
    chargeAndRefund,
    repeatUntilAnswered,
    revokeThenUse,
  ];
  const callers = Array.from({ length: CALLERS }, async (_, caller) => {
    const random = seededRandom(seed + caller * 7919);
    while (running && calls++ < MAX_CALLS) {
      await actions[random(actions.length)](random(2), 1 + random(3));
      await sleep(PAUSE_MS);
    }
  });

  return {
    rich,
    told,
    async stop() {
      running = false;
      await Promise.all(callers);
    },
  };
}
