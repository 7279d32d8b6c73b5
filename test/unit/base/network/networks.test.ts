import { afterEach, describe, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { resolveCaller } from "@/lib/edges/api/caller";
import { networkList, readNetworks } from "@/lib/base/network/read-networks";

describe("a pasted list of networks", () => {
  test.each([
    "203.0.113.0/24,198.51.100.7,2001:db8::/32",
    "203.0.113.0/24 ; 198.51.100.7;\t2001:DB8:0::/32;",
    "\uFEFF# office\r\n203.0.113.0/24 # Berlin, floor 2\r\n\r\n198.51.100.7/32\r\n2001:db8::/32\r\n",
    "203.0.113.9/24\r198.51.100.7\r203.0.113.0/24\r::ffff:198.51.100.7\r2001:db8::1/32",
    '["::ffff:203.0.113.0/120",\u00A0“198.51.100.7”, "2001:db8::/32\u200B"]',
  ])("%j is read cleanly", (pasted) => {
    expect(readNetworks(pasted)).toEqual({
      networks: ["203.0.113.0/24", "198.51.100.7/32", "2001:db8::/32"],
      problems: [],
    });
  });

  test.each([
    ["010.0.0.1", /octal/],
    ["10.1", /all four parts/],
    ["167772161", /all four parts/],
    ["10.0.0.0/33", /from 0 to 32/],
    ["10.0.0.0/", /from 0 to 32/],
    ["10.0.0.0/08", /from 0 to 32/],
    ["2001:db8::/129", /from 0 to 128/],
    ["::ffff:10.0.0.0/64", /from 96 to 128/],
    ["10.0.0.1-10.0.0.9", /range/],
    ["10.0.0.*", /range/],
    ["255.255.255.0", /netmask/],
    ["256.0.0.1", /not an IP/],
    ["0x7f.0.0.1", /not an IP/],
    ["fe80::1%eth0", /not an IP/],
    ["example.com", /not an IP/],
  ])("%s is named", (entry, why) => {
    const { problems } = readNetworks(`203.0.113.0/24, ${entry}`);
    expect(problems).toEqual([expect.stringContaining(`"${entry}"`)]);
    expect(problems[0]).toMatch(why);
  });

  test("the limit counts distinct entries", () => {
    const addresses = Array.from({ length: 201 }, (_, index) => `203.0.113.${index}`);
    expect(networkList(200).parse([...addresses.slice(1), ...addresses.slice(1)])).toHaveLength(200);
    expect(networkList(200).safeParse(addresses).error.message).toMatch(/201 entries; the limit is 200/);
  });
});

describe("the caller behind proxies", () => {
  afterEach(() => applySettings({ TRUSTED_PROXIES: undefined }));

  test.each([
    ["198.51.100.1", "203.0.113.7", "https", "198.51.100.1", false],
    ["::ffff:10.0.0.1", "203.0.113.7", "HTTPS", "203.0.113.7", true],
    ["10.0.0.1", undefined, "https", "10.0.0.1", true],
    ["10.0.0.1", "192.0.2.1, 203.0.113.7, 10.0.0.2", "http, https, http", "203.0.113.7", true],
    ["10.0.0.1", "203.0.113.7", "https, http", "203.0.113.7", false],
    ["10.0.0.1", "203.0.113.7:4711", undefined, "203.0.113.7", false],
    ["10.0.0.1", "[2001:DB8::1]:4711", undefined, "2001:db8::1", false],
    ["10.0.0.1", "203.0.113.7, unknown", undefined, null, false],
  ])("socket %s, forwarded for %s as %s, is %s", (remoteAddress, chain, protocols, ip, https) => {
    applySettings({ TRUSTED_PROXIES: "10.0.0.0/8" });
    const headers = { "x-forwarded-for": chain, "x-forwarded-proto": protocols };
    expect(resolveCaller({ socket: { remoteAddress }, headers })).toEqual({ ip, https });
  });
});
