import ipaddr from "ipaddr.js";
import { egressSettings } from "@/lib/base/config/egress";
import { canonicalAddress, networkMatcher } from "@/lib/base/network/address";

const isGlobalIPv6 = networkMatcher(["2000::/3"]);
const isNat64 = networkMatcher(["64:ff9b::/96"]);
// Azure serves each machine's configuration from this public-looking address.
const isCloudInternal = networkMatcher(["168.63.129.16/32"]);

function isPublic(address: string): boolean {
  const parsed = ipaddr.parse(address);
  if (parsed.kind() === "ipv4") return parsed.range() === "unicast" && !isCloudInternal(address);
  // An IPv6-only host reaches the whole IPv4 internet through NAT64, so the address inside decides.
  if (isNat64(address)) return isPublic(parsed.toByteArray().slice(12).join("."));
  return isGlobalIPv6(address) && parsed.range() === "unicast";
}

/** Whether a customer's URL may lead to this address: it is public, or `EGRESS_ALLOW` lists it. */
export function mayConnectTo(address: string): boolean {
  const canonical = canonicalAddress(address);
  return canonical !== null && (egressSettings().isAllowed(canonical) || isPublic(canonical));
}
