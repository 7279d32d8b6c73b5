// A 10,000-URL stream through a real server, beside a bare undici loop over the same URLs.
import { fork } from "node:child_process";
import { once } from "node:events";
import { parseArgs } from "node:util";
import { Agent, request } from "undici";
import { apiClient } from "@/test/support/api-client";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { openStream } from "@/test/support/streams";
import { median } from "../admission/load";
import { judge, residentMegabytes, startBenchServer } from "../bench-server";

const { values } = parseArgs({
  options: { urls: { type: "string", default: "10000" }, rounds: { type: "string", default: "3" } },
});
const CONCURRENCY = 100;
const REVOCATIONS = 10;

const target = fork(new URL("target.mjs", import.meta.url), { execArgv: [] });
const [port] = await once(target, "message");
const urls = Array.from({ length: Number(values.urls) }, (_, n) => `http://127.0.0.1:${port}/${n}`);
const { server, close } = await startBenchServer("api", { EGRESS_ALLOW: "127.0.0.1" });
const workspace = await makeWorkspace({ credits: 1_000_000 });
const { adminKey } = workspace;
const dispatcher = new Agent();

async function bareLoop() {
  const left = urls.values();
  const lane = async () => {
    for (const url of left) await (await request(url, { dispatcher })).body.text();
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, lane));
}

async function stream() {
  const headers = { authorization: `Bearer ${adminKey}` };
  const body = JSON.stringify({ urls, concurrency: CONCURRENCY });
  let tail = "";
  for await (const chunk of (await request(`${server.url}/v1/stream`, { method: "POST", headers, body }))
    .body) {
    tail = (tail + chunk.subarray(-1000)).slice(-1000);
  }
  const { done, credits_used: credits } = JSON.parse(/event: end\ndata: (.*)/.exec(tail)[1]);
  if (done !== urls.length || credits !== urls.length) throw new Error(`The stream ended short: ${tail}`);
}

/** From the reply that revokes a stream's key to the end of that stream. */
async function revocationMs() {
  const { id, secret } = await makeKey(workspace);
  const open = await openStream(server.url, secret, { body: { urls, concurrency: CONCURRENCY } });
  await open.readResults(500);
  const ended = open.read();
  await apiClient(() => server.url).delete(`/v1/keys/${id}`, adminKey);
  const revokedAt = performance.now();
  if ((await ended).at(-1).event !== "auth_revoked") throw new Error("The stream outlived its key.");
  return performance.now() - revokedAt;
}

async function rateOf(work) {
  const startedAt = performance.now();
  await work();
  return urls.length / ((performance.now() - startedAt) / 1000);
}

await stream();
const rounds = [];
for (let round = 0; round < Number(values.rounds); round++) {
  const bare = await rateOf(bareLoop);
  const memory = [];
  const sampler = setInterval(() => memory.push(residentMegabytes(server.pid)), 100);
  const ours = await rateOf(stream).finally(() => clearInterval(sampler));
  const half = memory.length / 2;
  rounds.push({
    bare,
    ours,
    firstHalfMb: Math.max(...memory.slice(0, half)),
    secondHalfMb: Math.max(...memory.slice(half)),
  });
}

console.table(
  rounds.map((round) =>
    Object.fromEntries(Object.entries(round).map(([name, value]) => [name, Math.round(value)])),
  ),
);
const middle = (name) => median(rounds.map((round) => round[name]));
judge("Stream's rate, as a share of bare undici's", middle("ours") / middle("bare"), { atLeast: 0.75 });
judge(
  "Peak memory, last half of the last round over first half of the first",
  rounds.at(-1).secondHalfMb / rounds[0].firstHalfMb,
  { atMost: 1.25 },
);
const revocations = [];
for (let round = 0; round < REVOCATIONS; round++) revocations.push(await revocationMs());
judge(`Slowest of ${REVOCATIONS} revocations of a running stream, in ms`, Math.max(...revocations), {
  atMost: 1000,
});
target.kill();
await Promise.all([dispatcher.close(), close()]);
