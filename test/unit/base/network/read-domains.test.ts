import { expect, test } from "vitest";
import { domainList, readDomains } from "@/lib/base/network/read-domains";

test.each([
  ["Example.COM.", ["example.com"]],
  ["https://user:pw@www.example.com:8443/a?b#c", ["www.example.com"]],
  ["*.example.com, .example.org; **.example.net", ["example.com", "example.org", "example.net"]],
  ["*://*.example.com/*", ["example.com"]],
  ["BÜCHER.example\u00a0例え。テスト", ["xn--bcher-kva.example", "xn--r8jz45g.xn--zckzah"]],
  ['\uFEFF["a.example", “b.example”]', ["a.example", "b.example"]],
  ["# shops\r\n- a.example # ours\r\n* b.example\r\n• a.example\u200B", ["a.example", "b.example"]],
  [
    "203.0.113.7:80 2001:DB8::1 http://[2001:db8::2]/ localhost",
    ["203.0.113.7", "[2001:db8::1]", "[2001:db8::2]", "localhost"],
  ],
  [" \n", []],
])("reads %j", (pasted, domains) => {
  expect(readDomains(pasted)).toEqual({ domains, problems: [] });
  expect(readDomains(domains.join("\n")).domains).toEqual(domains);
});

test.each([
  ["*", "an empty list allows every domain"],
  ["shop*.example.com", "not at its start"],
  ["ops@example.com", "email address"],
  ["203.0.113.0/24", "network"],
  ["example", "needs its ending"],
  ["*.com", "needs its ending"],
  ["1.5", "not a domain"],
  ["a..example", "not a domain"],
  ["-a.example", "not a domain"],
  [`${"a".repeat(64)}.example`, "not a domain"],
])("refuses %s", (pasted, why) => {
  expect(readDomains(`example.com ${pasted}`).problems).toEqual([expect.stringContaining(why)]);
});

test("a list that is too long says so", () => {
  expect(domainList(1).safeParse(["a.example", "b.example"]).error.issues[0].message).toContain(
    "the limit is 1",
  );
});
