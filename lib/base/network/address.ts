import { isIP } from "node:net";
import ipaddr from "ipaddr.js";

/** The one spelling of an address: no zone, and IPv4 for an IPv4-mapped one. Null when it is not an address. */
export function canonicalAddress(text: string): string | null {
  const family = isIP(text);
  if (family === 4) return text;
  const unzoned = text.replace(/%.*/, "");
  return family === 6 && ipaddr.isValid(unzoned) ? ipaddr.process(unzoned).toString() : null;
}

/** A test for membership of any of `networks`, which come from `readNetworks`. */
export function networkMatcher(networks: readonly string[]): (address: string) => boolean {
  const ranges = networks.map((network) => ipaddr.parseCIDR(network));
  return (text) => {
    const canonical = ranges.length > 0 ? canonicalAddress(text) : null;
    if (!canonical) return false;
    const address = ipaddr.parse(canonical);
    return ranges.some((range) => range[0].kind() === address.kind() && address.match(range));
  };
}
