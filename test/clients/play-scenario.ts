// Plays one scenario: a client's driver calls the real server through a relay that injects `faults`.
//
// `pages` are served by a site on loopback, `key` changes the API key, and `options` are the client's. Each of `steps` is
// a call, with the `reply`, `error` or stream `results` that it must give. The other fields are checked at the end.
import { setTimeout as sleep } from "node:timers/promises";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import {
  cutAfter,
  cutInside,
  fallSilentAfter,
  hangUp,
  loseHeaders,
  refuse,
  startRelay,
} from "@/test/fakes/api-relay";
import { answer, startTargetSite } from "@/test/fakes/target-site";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";
import { startDriver } from "./driver";

const CREDITS = 1000;
const LONGEST_SHOWN = 10_000;
const neverAnswers = () => {};

function toFault(fault) {
  if (fault.refuse) return refuse(fault.refuse, fault.error, fault.headers);
  if (fault.cutInside) return cutInside(fault.cutInside, fault.skip);
  if ("cutAfter" in fault) return (fault.silent ? fallSilentAfter : cutAfter)(fault.cutAfter);
  if (fault.answer)
    return (response) =>
      response.writeHead(200, { "content-type": fault.type, "x-hd-stream-id": "job_1" }).end(fault.answer);
  return fault.hangUp ? hangUp : fault.loseHeaders ? loseHeaders : neverAnswers;
}

function toPage(page) {
  if (typeof page === "string") return page;
  return page.silent ? neverAnswers : answer(page.status ?? 200, page.html ?? "x".repeat(page.bytes ?? 0));
}

/** Replaces each `{name}` that `values` has, in every string of `data`. */
function fillIn(data, values) {
  return JSON.parse(JSON.stringify(data).replace(/\{([a-z ]+)\}/g, (whole, name) => values[name] ?? whole));
}

async function untilQuiet(count) {
  for (let before = -1; before !== count(); await sleep(1500)) before = count();
}

function describeResults(events) {
  return events
    .filter(({ type }) => type === "page" || type === "error")
    .sort((a, b) => (a.index ?? 0) - (b.index ?? 0))
    .map(({ html, code }) => code || (html.length > LONGEST_SHOWN ? `${html.length} characters` : html));
}

export async function playScenario(scenario, command, apiUrl, { expect, onTestFinished }) {
  const workspace = await makeWorkspace({ credits: CREDITS });
  const key = await makeKey(workspace, scenario.key);
  const site = await startTargetSite();
  const values = { key: key.secret };
  for (const [name, page] of Object.entries(scenario.pages ?? {}))
    values[`page ${name}`] = site.page(toPage(page));
  const faults = fillIn(scenario.faults ?? [], values);
  const { url, requests, close } = await startRelay(apiUrl, ...faults.map(toFault));
  const driver = startDriver(command, { HYPEDATA_URL: `${url}/`, HYPEDATA_API_KEY: key.secret });
  onTestFinished(() => Promise.all([driver.stop(), close(), site.close()]));

  for (const written of scenario.steps) {
    const { reply, error, results, end, lacks, afterFirstResult, ...call } = fillIn(written, values);
    const events = [];
    const outcome = await driver.call(
      { options: scenario.options ?? {}, params: {}, ...call },
      async (event) => {
        events.push(event);
        if (event.type !== "page" || describeResults(events).length > 1) return "next";
        if (afterFirstResult === "revoke") await revokeKey(workspace.owner, key.id);
        if (afterFirstResult === "stall and leave") await untilQuiet(() => site.requests.length);
        return afterFirstResult?.endsWith("leave") ? "leave" : "next";
      },
    );
    if (error?.trace_id) error.trace_id = expect.stringMatching(/^tr_/);
    expect(outcome, call.call).toMatchObject(error ? { error } : { reply: reply ?? {} });
    // What the language's usual ways of printing show of the client and of the error.
    expect(outcome.debug).toMatch(/hypedata|client/i);
    expect(outcome.debug).not.toContain(key.secret);
    if (lacks) expect(outcome.reply[lacks] ?? null).toBeNull();
    if (results) expect(describeResults(events)).toEqual(results);
    if (end) expect(events.at(-1)).toMatchObject({ type: "end", status: end });
    if (afterFirstResult) await expect.poll(() => requests.at(-1).closed).toBe(true);
    values["last id"] = outcome.reply?.id ?? values["last id"];
  }

  if ("requests" in scenario) expect(requests).toHaveLength(scenario.requests);
  if (scenario.everyFaultPlayed) expect(requests.length).toBeGreaterThan(faults.length);
  if (scenario.mostFetches) expect(site.requests.length).toBeLessThanOrEqual(scenario.mostFetches);
  if (scenario.oneIdempotencyKey)
    expect([...new Set(requests.map(({ headers }) => headers["idempotency-key"]))]).toEqual([
      expect.any(String),
    ]);
  if (scenario.leastGapMs) {
    const gaps = requests.slice(1).map(({ at }, index) => at - requests[index].at);
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(scenario.leastGapMs);
  }
  if ("spent" in scenario) await expect.poll(() => balanceOf(workspace)).toBe(CREDITS - scenario.spent);
}
