import { beforeEach, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { mayConnectTo } from "@/lib/base/egress/address-policy";
import { checkLiteralHost } from "@/lib/base/egress/resolve-host";

beforeEach(() => {
  applySettings({ EGRESS_ALLOW: undefined });
});

const FORBIDDEN = `
  0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 127.0.0.1 127.255.255.254 168.63.129.16 169.254.169.254 172.16.0.1
  172.31.255.255 192.0.0.192 192.0.2.1 192.168.1.1 198.18.0.1 203.0.113.7 224.0.0.1 240.0.0.1 255.255.255.255
  :: ::1 ::7f00:1 ::ffff:127.0.0.1 ::ffff:a00:1 ::ffff:0:a00:1 64:ff9b::a00:1 64:ff9b::a9fe:a9fe 64:ff9b:1::1
  100::1 2001::1 2001:db8::1 2002:7f00:1::1 fc00::1 fd00:ec2::254 fe80::1 fe80::1%eth0 fec0::1 ff02::1
  localhost 010.0.0.1`;

test.each(FORBIDDEN.trim().split(/\s+/))("%s is forbidden", (address) => {
  expect(mayConnectTo(address)).toBe(false);
});

test.each(["1.1.1.1", "172.32.0.1", "100.128.0.1", "::ffff:1.1.1.1", "64:ff9b::101:101", "2606:4700::1111"])(
  "%s is public",
  (address) => {
    expect(mayConnectTo(address)).toBe(true);
  },
);

test.each([
  "2130706433",
  "0x7f000001",
  "0177.0.0.1",
  "127.1",
  "127.0.0.1.",
  "①②⑦.0.0.1",
  "[::ffff:7f00:1]",
  "0",
])("a URL that spells a loopback address as %s is refused", (host) => {
  expect(() => checkLiteralHost(new URL(`http://${host}/`).hostname)).toThrow(/private or reserved/);
});

test("EGRESS_ALLOW opens what it lists and no more", () => {
  applySettings({ EGRESS_ALLOW: "10.1.0.0/16, fd00::/8" });
  const addresses = ["10.1.2.3", "::ffff:10.1.2.3", "fd00::1", "10.2.0.1", "127.0.0.1"];
  expect(addresses.filter(mayConnectTo)).toEqual(["10.1.2.3", "::ffff:10.1.2.3", "fd00::1"]);
});
