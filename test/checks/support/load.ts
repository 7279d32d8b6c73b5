import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { readChargeId } from "@/lib/base/tracing/request-id";
import { answer, startTargetSite } from "@/test/fakes/target-site";
import { apiClient, SERVICE_TOKEN } from "@/test/support/api-client";
import { runCommand } from "@/test/support/server-process";

const CALLERS = 8;
const PAUSE_MS = 20;
const MAX_ACTIONS = 1_000_000;
/** Low, so that at any moment some key is about to reach its ceiling. */
export const CEILING = 20;

/** Returns the admin key of a workspace with ample credits and no rate limit. `main` is a release's command. */
export async function createWorkspace(settings, main?) {
  const flags = [
    "--name=Load",
    "--owner=owner@example.com",
    "--plan=enterprise",
    "--credits=100000000",
    "--json",
  ];
  const { code, stdout, stderr } = await runCommand(
    ["workspace", "create", ...flags],
    settings,
    undefined,
    main,
  );
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout).admin_key;
}

/**
 * Charges, scrapes, refunds, spends up to ceilings and revokes, over HTTP alone, and keeps what each caller was told.
 * Each call goes to the next server in `urls`, which may change meanwhile.
 */
export async function startLoad(urls: string[], adminKey: string) {
  const site = await startTargetSite();
  const page = site.page(answer(200, "<p>A page</p>"));
  const told = {
    /** `failed` is anything but the answers that the call may get from a healthy server. */
    replies: [] as { url: string; startedAt: number; endedAt: number; status: number; failed: boolean }[],
    /** Request id to the credits that it must cost in the end. */
    costs: new Map(),
    /** Key id to the credits that callers were told it spent. */
    cappedKeys: new Map(),
    revokedKeys: [],
    admittedAfterRevocation: [],
  };
  let [turn, actions, running] = [0, 0, true];
  let capped;

  async function ask(expected, call) {
    const url = urls[turn++ % urls.length];
    const startedAt = Date.now();
    const reply = await call(apiClient(() => url)).catch(() => null);
    const status = reply?.status ?? 0;
    told.replies.push({ url, startedAt, endedAt: Date.now(), status, failed: !expected.includes(status) });
    return reply;
  }

  async function charged(expected, credits, call) {
    const reply = await ask(expected, call);
    const id = reply?.headers.get("x-hd-trace-id").slice("tr_".length);
    if (id) told.costs.set(id, reply.status === 200 ? credits : 0);
    return reply;
  }

  const verify = (secret, cost, expected = [200]) =>
    charged(expected, cost, (api) => api.verify(secret, { cost }));
  const charge = () => verify(adminKey, 1 + (turn % 3));
  const scrape = () => charged([200], 1, (api) => api.post("/v1/scrape", adminKey, { url: page }));

  async function createKey(fields = {}) {
    const body = { name: "Load", mode: "live", scopes: ["scrape"], ...fields };
    const reply = await ask([201], (api) => api.post("/v1/keys", adminKey, body));
    return reply?.status === 201 ? reply.body : undefined;
  }

  async function spendToCeiling() {
    const key = (capped ??= await createKey({ credit_ceiling: CEILING }));
    if (!key) return;
    const reply = await verify(key.secret, 1, [200, 402]);
    if (reply?.status === 200) told.cappedKeys.set(key.id, (told.cappedKeys.get(key.id) ?? 0) + 1);
    if (reply?.status === 402 && capped === key) capped = undefined;
  }

  async function chargeAndRefund() {
    const chargeId = (await charge())?.body.charge_id;
    if (!chargeId) return;
    const { id } = readChargeId(chargeId);
    const reply = await ask([200], (api) =>
      api.post("/v1/service/refund", SERVICE_TOKEN, { charge_id: chargeId }),
    );
    // A refund that was not acknowledged may or may not have happened.
    if (reply?.status === 200) told.costs.set(id, 0);
    else told.costs.delete(id);
  }

  async function revokeThenUse() {
    const key = await createKey();
    if (!key) return;
    await verify(key.secret, 1);
    if ((await ask([200], (api) => api.delete(`/v1/keys/${key.id}`, adminKey)))?.status !== 200) return;
    told.revokedKeys.push(key.id);
    if ((await verify(key.secret, 1, [401]))?.status === 200) told.admittedAfterRevocation.push(key.id);
  }

  const mix = [
    charge,
    spendToCeiling,
    charge,
    scrape,
    spendToCeiling,
    charge,
    chargeAndRefund,
    spendToCeiling,
    revokeThenUse,
  ];
  const callers = Array.from({ length: CALLERS }, async () => {
    while (running && actions < MAX_ACTIONS) {
      await mix[actions++ % mix.length]();
      await sleep(PAUSE_MS);
    }
  });

  return {
    told,
    async stop() {
      running = false;
      await Promise.all(callers);
      await site.close();
    },
  };
}
