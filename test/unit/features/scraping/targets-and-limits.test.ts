import { afterEach, expect, test, vi } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { FairSlots } from "@/lib/features/scraping/limits/fair-slots";
import { MemoryLease } from "@/lib/features/scraping/limits/memory-lease";
import { MEGABYTE } from "@/lib/features/scraping/limits/page-size";
import { retryWaitMs } from "@/lib/features/scraping/retry-policy";
import { checkHost, redactTarget } from "@/lib/features/scraping/target-url";

const { signal } = new AbortController();

afterEach(() => {
  vi.restoreAllMocks();
  applySettings({ BLOCKED_DOMAINS: undefined, PROXY_MOBILE: undefined, SCRAPE_MEMORY_MB: undefined });
});

test.each([
  ["https://user:pw@a.example/x#access_token=1", "https://a.example/x"],
  [
    "https://a.example/?Token=1&apiKey=2&X-Amz-Signature=3",
    "https://a.example/?Token=…&apiKey=…&X-Amz-Signature=…",
  ],
  [
    "https://a.example/p;jsessionid=1?%70assword=2&key=3",
    "https://a.example/p;jsessionid=…?%70assword=…&key=…",
  ],
  [
    "https://a.example/?next=%2Fa%3Fsig%3D1&keyword=lamp&author=x",
    "https://a.example/?next=…&keyword=lamp&author=x",
  ],
  ["https://a.example/p;v=1?token=2", "https://a.example/p;v=1?token=…"],
])("%s is logged as %s", (url, logged) => {
  expect(redactTarget(new URL(url))).toBe(logged);
});

test("a blocked domain covers its subdomains in any spelling, and nothing else", () => {
  applySettings({ BLOCKED_DOMAINS: "*.Blocked.example, https://bücher.example/" });
  for (const host of ["blocked.example", "WWW.blocked.example.", "BÜCHER.example"]) {
    expect(() => checkHost(new URL(`https://${host}/`).hostname)).toThrow(/acceptable use/);
  }
  for (const host of ["unblocked.example", "blocked.example.org"])
    expect(() => checkHost(host)).not.toThrow();
});

test.each([
  ["BLOCKED_DOMAINS", "example.com/private", /not a domain/],
  ["PROXY_MOBILE", "socks5://me:secret@proxy.example:1080", /^PROXY_MOBILE: entry 1 must look like/],
])("a bad %s is named", (name, value, message) => {
  applySettings({ [name]: value });
  expect(scrapingSettings).toThrow(message);
});

test("backoff is uniform up to a doubling cap, and never less than Retry-After", () => {
  vi.spyOn(Math, "random").mockReturnValue(0.5);
  expect([0, 1, 4, 9].map((retries) => retryWaitMs(retries))).toEqual([100, 200, 1600, 15_000]);
  expect([retryWaitMs(0, 2), retryWaitMs(0, 31)]).toEqual([2000, null]);
});

test("waiting workspaces take turns, and one that gives up loses no slot", async () => {
  const onIdle = vi.fn();
  const slots = new FairSlots(() => 1, onIdle);
  const order = [];
  const leaving = new AbortController();
  const release = await slots.acquire("a", signal);
  const left = slots.acquire("c", leaving.signal);
  const runs = ["a", "a", "a", "b"].map((name) => slots.run(name, signal, async () => order.push(name)));
  leaving.abort(new Error("gone"));
  release();
  await expect(left).rejects.toThrow("gone");
  await Promise.all(runs);
  expect([order.join(""), onIdle.mock.calls.length]).toEqual(["abaa", 1]);
});

test("past the memory budget, large pages go on a few at a time and small ones are not held up", async () => {
  applySettings({ SCRAPE_MEMORY_MB: "1" });
  const caller = { workspaceId: "a", signal };
  const going = [];
  const leases = Array.from({ length: 6 }, () => new MemoryLease());
  for (const lease of leases) void lease.grow(2 * MEGABYTE, caller).then(() => going.push(lease));
  await new MemoryLease().grow(1000, caller);
  await new Promise(setImmediate);
  expect(going).toHaveLength(4);
  leases[0].release();
  await expect.poll(() => going.length).toBe(5);
});
