// Run by record.ts from inside a release's checkout. It uses that release's own code to write a row of every kind and a
// sealed value of every kind, and prints what a test needs to know about them.
import { existsSync } from "node:fs";
import { TOTP } from "otpauth";

/** Finds a module of the release by its path within its layer, since 0.1.0 had no layers. */
function load(path: string) {
  const candidates = ["lib", "lib/features", "lib/base", "lib/edges", "test"].flatMap((root) => [
    `${root}/${path}.ts`,
    `${root}/${path.replace(/^jobs\//, "worker/")}.ts`,
  ]);
  return import(`${process.cwd()}/${candidates.find((file) => existsSync(file))}`);
}

/** Calls the function that a module is named after: `keys/create-key` has `createKey`. */
async function call(path: string, ...args) {
  const name = path.replace(/.*\//, "").replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  return (await load(path))[name](...args);
}

const { applySettings } = await load("config/define-settings");
const { db, transaction } = await load("db/client");
const { makeKey, makeMember, makeWorkspace } = await load("support/fixtures");
const { drainQueue, runJob } = await load("support/jobs");
const { apiClient, SERVICE_TOKEN } = await load("support/api-client");
applySettings({ SERVICE_TOKEN, EGRESS_ALLOW: "127.0.0.1", REQUEST_LOG_DAYS: "8" });
await call("db/migrate");

const app = await call("api/create-api");
const url = await app.listen({ host: "127.0.0.1", port: 0 });
const api = apiClient(() => url);
const DAY_MS = 86_400_000;

// A workspace with a past: old traffic that is rolled up and pruned, and keys in every state.
const clock = await call("demo/shift-clock");
clock.setTo(Date.now() - 12 * DAY_MS);
const sample = await makeWorkspace({ name: "Sample", email: "owner@example.com" });
const { owner } = sample;
const inDays = (days) => new Date(Date.now() + days * DAY_MS).toISOString();
await makeMember(sample, "developer");
await makeKey(sample, { name: "Expired", expires_at: inDays(1) });
for (const cost of [1, 5, 25]) await api.verify(sample.adminKey, { cost });
clock.restore();
await runJob("roll-up-usage");
await runJob("prune");

await makeKey(sample, {
  name: "Expiring",
  expires_at: inDays(5),
  ip_allowlist: ["203.0.113.0/24", "2001:db8::/32"],
});
await call("keys/rotate-key", owner, (await makeKey(sample, { name: "Rotated" })).id, {
  grace_seconds: 3600,
});
await api.patch(`/v1/keys/${(await makeKey(sample, { name: "Disabled" })).id}`, sample.adminKey, {
  disabled: true,
});
await call("keys/create-playground-key", owner);
const capped = await makeKey(sample, { name: "Capped", credit_ceiling: 4 });
for (const cost of [2, 2, 2]) await api.verify(capped.secret, { cost });
const leaked = await makeKey(sample, { name: "Leaked" });
await api.post("/v1/leaks/report", undefined, { tokens: [leaked.secret], url: "https://example.com/paste" });
await (await load("monitors/settings")).updateMonitorSettings(owner, { ceiling_percent: 70 });
for (const job of ["key-expiry", "monitors"]) await runJob(job);
await drainQueue();
const { listInbox, markRead } = await load("notifications/inbox");
await markRead(owner, { id: (await listInbox(owner)).data[0].id, read: true });

// A workspace that pays.
const paying = await makeWorkspace({
  name: "Zoë’s “shop” 🛒",
  plan: "free",
  credits: 50,
  email: "payer@example.com",
});
const stripe = new (await load("fakes/stripe/start-stripe")).FakeStripe({ now: () => Date.now() });
await stripe.listen();
applySettings(stripe.env);
await call("billing/stripe/set-up-stripe");
const { completeCheckout } = await load("fakes/stripe/checkout");
await call("billing/top-ups/buy-credits", paying.owner, { dollars: 10 });
completeCheckout(stripe.account, stripe.account.checkouts.at(-1));
await call("billing/plans/subscribe", paying.owner, { plan: "pro" });
completeCheckout(stripe.account, stripe.account.checkouts.at(-1));
await runJob("stripe-catch-up");
await drainQueue();

const { charge_id: chargeId } = (await api.verify(paying.adminKey, { cost: 7 })).body;
const idempotent = {
  headers: { "idempotency-key": "recorded" },
  body: { name: "Revoked", mode: "live", scopes: ["scrape"] },
};
const revoked = (await api.post("/v1/keys", paying.adminKey, idempotent.body, idempotent.headers)).body;
await api.delete(`/v1/keys/${revoked.id}`, paying.adminKey);
const testKey = await makeKey(paying, { mode: "test" });
const queueJob = async () =>
  (
    await api.post("/v1/jobs", testKey.secret, {
      urls: ["https://example.com/a", "https://fixtures.hypedata.io/403"],
    })
  ).body.id;
const finishedJob = await queueJob();
await drainQueue();
const waitingJob = await queueJob();

const hook = { kind: "webhook", name: "Hook", url: "http://127.0.0.1:9/hook", events: ["key.expired"] };
const channel = await call("notifications/channels/create-channel", paying.owner, hook);
const rotated = await call("notifications/channels/rotate-channel-secret", paying.owner, channel.id);
await call("workspaces/invite-members", paying.owner, { emails: ["invited@example.com"], role: "viewer" });

const { signInDevice, turnOnTwoStep } = await load("support/people");
const device = await signInDevice(paying.owner);
const twoStep = await turnOnTwoStep(device);
await call("accounts/create-login-link", "payer@example.com");
const leakTarget = { name: "example-package", version: "1.0.0" };
const { queueItems } = await load("leaks/scanning/item-queue");
await transaction((tx) =>
  queueItems(tx, "npm", [{ key: "example", label: "example-package", target: leakTarget }]),
);

// Only outside services cause these rows, so the release's database client writes them.
await db().providerAccount.create({
  data: { provider: "github", accountId: "1", userId: paying.owner.userId },
});
await db().leakSourceState.create({ data: { source: "npm", cursor: { since: 1 }, succeededAt: new Date() } });
await db().leakPause.create({ data: { id: "npm", until: new Date(), strikes: 1 } });

const at = new Date();
const range = `from=${new Date(at.getTime() - 20 * DAY_MS).toISOString().slice(0, 10)}&to=${inDays(-2).slice(0, 10)}`;
const tokens = {
  sample: sample.adminKey,
  paying: paying.adminKey,
  test: testKey.secret,
  revoked: revoked.secret,
};
const asked = [
  ...["balance", "workspace", "members", "invitations", "projects", "audit-log", "invoices"].flatMap(
    (name) => [
      ["sample", `/v1/${name}`],
      ["paying", `/v1/${name}`],
    ],
  ),
  ...["keys", "leaks", `usage?${range}&interval=day`].map((name) => ["sample", `/v1/${name}`]),
  ["test", `/v1/jobs/${finishedJob}/results`],
];
const replies = [];
for (const [key, path] of asked) {
  const { status, body, text } = await api.get(path, tokens[key]);
  if (status !== 200) throw new Error(`${path}: ${text}`);
  replies.push({ key, path, body });
}

const secrets = {
  tokens,
  session: device.token,
  channel: { id: channel.id, url: hook.url, secrets: [rotated.secret, channel.secret] },
  twoStepCode: new TOTP({ secret: twoStep.secret }).generate({ timestamp: at.getTime() }),
};
const openapi = (await api.get("/v1/openapi.json")).body;
const facts = { at, replies, chargeId, idempotent, waitingJob, leakTarget };
process.send({ facts, secrets, openapi }, () => process.exit(0));
