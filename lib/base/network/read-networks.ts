import { isIP } from "node:net";
import ipaddr from "ipaddr.js";
import { z } from "zod";
import { canonicalAddress } from "./address";

const MAPPED_PREFIX_BITS = 96;
const MAX_NAMED_PROBLEMS = 10;
const MAX_PASTED_LENGTH = 65_536;
const NO_ADDRESS =
  "This text holds no address: everything after a # on a line is a comment. To allow any address, leave it empty.";
/** Only at the start of a line, because a dash between two addresses is a range. */
const BULLET = /^[^\S\r\n]*(?:[-–—]|(?:[*+]|\d{1,3}[.)])[^\S\r\n])(?=[^\S\r\n]*\S)/gm;

export interface NetworkList {
  /** Canonical CIDRs, without duplicates, in the order given. */
  networks: string[];
  problems: string[];
}

/** Reads addresses and CIDRs as people paste them: any separator, `#` comments, bullets, quotes, duplicates. */
export function readNetworks(pasted: string): NetworkList {
  const entries = pasted
    .replace(/[\u200B-\u200D\u2060]/g, "")
    .replace(/#[^\r\n]*/g, "")
    .replace(BULLET, "")
    .split(/[\s,;•◦▪‣·"'“”‘’[\]]+/)
    .filter(Boolean);
  const networks = new Set<string>();
  const problems = new Set<string>();
  for (const entry of entries) {
    const read = readNetwork(entry);
    if (typeof read === "string") networks.add(read);
    else problems.add(`"${entry.slice(0, 60)}" ${read.problem}.`);
  }
  return { networks: [...networks], problems: [...problems] };
}

function readNetwork(entry: string): string | { problem: string } {
  const [written = "", prefix, ...extra] = entry.split("/");
  const address = written.includes("%") ? null : canonicalAddress(written);
  if (!address || extra.length > 0) return { problem: whyNotAnAddress(written) };
  // "10.0.0.0 255.255.255.0" would otherwise be saved as two single addresses.
  if (address.startsWith("255."))
    return { problem: "is a netmask: write it as a prefix length, as in 203.0.113.0/24" };

  const writtenBits = isIP(written) === 4 ? 32 : 128;
  const isV4 = isIP(address) === 4;
  const shortest = isV4 && writtenBits === 128 ? MAPPED_PREFIX_BITS : 0;
  const length = prefix === undefined ? writtenBits : /^(0|[1-9]\d*)$/.test(prefix) ? Number(prefix) : -1;
  if (length < shortest || length > writtenBits) {
    return { problem: `needs a prefix length from ${shortest} to ${writtenBits}` };
  }
  const bits = length - shortest;
  const start = (isV4 ? ipaddr.IPv4 : ipaddr.IPv6).networkAddressFromCIDR(`${address}/${bits}`);
  return `${start.toString()}/${bits}`;
}

function whyNotAnAddress(written: string): string {
  if (/^\d+(\.\d+){3}$/.test(written) && /(^|\.)0\d/.test(written)) {
    return "is ambiguous: some programs read a leading zero as octal. Remove the zero";
  }
  if (/^\d+(\.\d+){0,2}$/.test(written)) return "is ambiguous: write all four parts of the address";
  if (/^[\d.]*[-–*][\d.*]*$/.test(written)) return "is a range: write it as a CIDR such as 203.0.113.0/24";
  return "is not an IP address or CIDR";
}

/**
 * A list of networks, given as an array or as pasted text. Nothing is kept unless every entry is good. Set
 * `emptyMeansAnywhere` for an allow-list: text that holds no address is then refused, since it would let everyone in.
 */
export function networkList(
  maxEntries: number,
  { emptyMeansAnywhere = false } = {},
): z.ZodType<string[], string | string[]> {
  return z
    .union(
      [z.array(z.string().max(MAX_PASTED_LENGTH)).max(maxEntries * 10), z.string().max(MAX_PASTED_LENGTH)],
      {
        error: `Give up to ${maxEntries} addresses or CIDRs, as a list or as text.`,
      },
    )
    .transform((given, context) => {
      const text = typeof given === "string" ? given : given.join("\n");
      const { networks, problems } = readNetworks(text);
      if (emptyMeansAnywhere && networks.length + problems.length === 0 && text.trim())
        problems.push(NO_ADDRESS);
      if (problems.length > 0) context.addIssue(problems.slice(0, MAX_NAMED_PROBLEMS).join(" "));
      else if (networks.length > maxEntries) {
        context.addIssue(`This list has ${networks.length} entries; the limit is ${maxEntries}.`);
      }
      return networks;
    });
}
