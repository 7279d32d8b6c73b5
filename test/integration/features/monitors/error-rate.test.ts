import { expect, test } from "vitest";
import { addTraffic, HOUR, QUARTER } from "@/test/support/made-up-traffic";
import { NOON, setUp } from "./rig";

test("it fires once, holds while the rate hovers around the threshold, and clears once", async () => {
  const { key, run, notices } = await setUp();
  const failing = (time) => (time >= NOON + 4 * HOUR ? 1 : new Date(time).getUTCHours() % 2 ? 18 : 30);
  const span = { from: NOON, to: NOON + 6 * HOUR };
  await addTraffic(key, { ...span, requests: failing, outcome: "upstream_timeout" });
  await addTraffic(key, { ...span, requests: (time) => 100 - failing(time) });
  expect(await run(NOON, NOON + 4 * HOUR)).toEqual(["firing error_rate"]);
  expect((await notices())[0].body).toContain(
    "30 of 100 requests in an hour failed (30%), most often with upstream_timeout.",
  );
  expect(await run(NOON + 4 * HOUR, NOON + 6 * HOUR)).toEqual(["resolved error_rate"]);
});

test.each([
  ["the minimum volume", { requests: 50, outcome: "unauthorized_ip" }, {}, ["firing error_rate"]],
  ["less than the minimum volume", { requests: 49, outcome: "unauthorized_ip" }, {}, []],
  ["an empty balance, which billing reports", { requests: 900, outcome: "workspace_balance" }, {}, []],
  ["work still in progress", { requests: 900, outcome: "pending" }, {}, []],
  ["a test key", { requests: 900, outcome: "upstream_failed" }, { mode: "test" }, []],
])("%s", async (_, traffic, fields, expected) => {
  const { key, run } = await setUp({ key: fields });
  await addTraffic(key, { from: NOON, ...traffic });
  expect(await run(NOON, NOON + 2 * QUARTER)).toEqual(expected);
});
