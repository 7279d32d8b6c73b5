import dns from "node:dns";
import { fetch, request } from "undici";
import { afterAll, afterEach, beforeEach, expect, test, vi } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { checkUrl } from "@/lib/base/egress/check-url";
import { createGuardedAgent } from "@/lib/base/egress/guarded-agent";
import { redirectTo, startTargetSite } from "../../../fakes/target-site";

const allowed = await startTargetSite("127.0.0.1");
const forbidden = await startTargetSite("127.0.0.2");
const dispatcher = createGuardedAgent();
const REFUSED = { code: "aup_violation" };

function resolveNamesTo(...addresses: string[]) {
  vi.spyOn(dns.promises, "lookup").mockResolvedValue(
    addresses.map((address) => ({ address, family: 4 })) as never,
  );
}

beforeEach(() => {
  applySettings({ EGRESS_ALLOW: "127.0.0.1/32" });
});

afterEach(() => {
  vi.restoreAllMocks();
  expect(forbidden.connections()).toBe(0);
});

afterAll(async () => {
  await Promise.all([dispatcher.destroy(), allowed.close(), forbidden.close()]);
});

test("an allowed address is reached", async () => {
  const { body } = await request(allowed.page("hello"), { dispatcher });
  expect(await body.text()).toBe("hello");
});

test.each(["127.0.0.2", "[::ffff:127.0.0.2]", "2130706434"])("%s is never connected to", async (host) => {
  await expect(request(`http://${host}:${forbidden.port}/`, { dispatcher })).rejects.toMatchObject(REFUSED);
});

test("a name is judged by the address it resolves to", async () => {
  resolveNamesTo("127.0.0.2");
  await expect(request(`http://inner.test:${forbidden.port}/`, { dispatcher })).rejects.toMatchObject(
    REFUSED,
  );
});

test("of a name's addresses, only the allowed ones are tried", async () => {
  resolveNamesTo("127.0.0.2", "127.0.0.1");
  const bystander = await startTargetSite("127.0.0.2", allowed.port);
  const { statusCode } = await request(`http://mixed.test:${allowed.port}/missing`, { dispatcher });
  await bystander.close();
  expect([statusCode, bystander.connections()]).toEqual([404, 0]);
});

test("a redirect is checked like the first request", async () => {
  const url = allowed.page(redirectTo(forbidden.page("secret")));
  await expect(fetch(url, { dispatcher })).rejects.toMatchObject({ cause: REFUSED });
});

test("a URL is checked when saved, and a name that does not resolve yet passes", async () => {
  await expect(checkUrl(forbidden.origin)).rejects.toMatchObject(REFUSED);
  await expect(checkUrl(allowed.origin)).resolves.toBeUndefined();
  vi.spyOn(dns.promises, "lookup").mockRejectedValue(new Error("ENOTFOUND"));
  await expect(checkUrl("https://later.test/hook")).resolves.toBeUndefined();
});
