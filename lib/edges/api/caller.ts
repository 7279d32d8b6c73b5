import type { IncomingMessage } from "node:http";
import { serverSettings } from "@/lib/base/config/server";
import { canonicalAddress, networkMatcher } from "@/lib/base/network/address";

export interface Caller {
  /** Null when a trusted proxy named something that is not an address. It then passes no allow-list. */
  ip: string | null;
  https: boolean;
}

const matchers = new WeakMap<string[], (address: string) => boolean>();

function isTrustedProxy(address: string): boolean {
  const proxies = serverSettings().TRUSTED_PROXIES;
  const matches = matchers.get(proxies) ?? networkMatcher(proxies);
  matchers.set(proxies, matches);
  return matches(address);
}

function listed(header: string | string[] | undefined): string[] {
  return header ? String(header).split(",") : [];
}

// Some proxies append the port: "203.0.113.7:4711", "[2001:db8::1]:4711".
function hopAddress(hop: string): string | null {
  return canonicalAddress(hop.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2"));
}

/**
 * Reads forwarding headers from right to left, and stops at the first address that is not a trusted proxy. The caller
 * could have forged anything further left.
 */
export function resolveCaller(request: Pick<IncomingMessage, "socket" | "headers">): Caller {
  let ip = canonicalAddress(request.socket.remoteAddress ?? "");
  if (!ip || !isTrustedProxy(ip)) return { ip, https: false };

  const hops = listed(request.headers["x-forwarded-for"]);
  const protocols = listed(request.headers["x-forwarded-proto"]);
  let protocol = protocols.at(-1);
  for (let hop = hops.pop(); hop !== undefined && ip && isTrustedProxy(ip); hop = hops.pop()) {
    ip = hopAddress(hop);
    protocol = protocols.pop() ?? protocol;
  }
  return { ip, https: protocol?.trim().toLowerCase() === "https" };
}
