import dns, { type LookupAddress } from "node:dns";
import { isIP, type LookupFunction } from "node:net";
import { LRUCache } from "lru-cache";
import { AppError } from "@/lib/base/errors/app-error";
import { mayConnectTo } from "./address-policy";

type Addresses = [LookupAddress, ...LookupAddress[]];

// Lookups share Node's few I/O threads, so a hundred connections to one host must cost only one.
const lookups = new LRUCache<string, Promise<LookupAddress[]>>({ max: 5000, ttl: 10_000 });

function lookUp(name: string): Promise<LookupAddress[]> {
  const known = lookups.get(name);
  if (known) return known;
  const started = dns.promises.lookup(name, { all: true });
  lookups.set(name, started);
  started.catch(() => lookups.delete(name));
  return started;
}

// The message leaves out the address, which would map the operator's network for the caller.
function refusal(host: string): AppError {
  return new AppError("aup_violation", `${host} is a private or reserved address, which cannot be reached.`);
}

/** Refuses a host written as a forbidden IP address. Returns the address, or null when the host is a name. */
export function checkLiteralHost(host: string): LookupAddress | null {
  const address = host.startsWith("[") ? host.slice(1, -1) : host;
  const family = isIP(address);
  if (family === 0) return null;
  if (!mayConnectTo(address)) throw refusal(host);
  return { address, family };
}

/** The addresses of `host` that may be connected to. Throws `aup_violation` when it has only forbidden ones. */
export async function resolveHost(host: string): Promise<Addresses> {
  const literal = checkLiteralHost(host);
  if (literal) return [literal];
  const [first, ...others] = (await lookUp(host)).filter(({ address }) => mayConnectTo(address));
  if (!first) throw refusal(host);
  return [first, ...others];
}

/**
 * A socket's `lookup`: the socket learns only checked addresses, so a name cannot change its answer between the check
 * and the connection. Node skips it for IP addresses; call `checkLiteralHost` first.
 */
export const guardedLookup: LookupFunction = (host, options, callback) => {
  resolveHost(host).then(
    (addresses) => {
      if (options.all) callback(null, addresses);
      else callback(null, addresses[0].address, addresses[0].family);
    },
    (error: unknown) => {
      callback(error as Error, []);
    },
  );
};
