import { isIP } from "node:net";
import { z } from "zod";
import { redactSecrets } from "@/lib/base/log/redact";

const MAX_NAMED_PROBLEMS = 10;
const MAX_PASTED_LENGTH = 65_536;
const MAX_HOST_LENGTH = 253;
const SCHEME = /^(?:[a-z*][a-z\d+.-]*:)?\/\//i;
const LABELS = /^(?:[a-z\d_](?:[a-z\d_-]{0,61}[a-z\d_])?(?:\.|$))+$/;

/** Whether `host` is one of `domains` or a subdomain of one. Both are spelled as `readDomain` gives them. */
export function coversHost(domains: readonly string[], host: string): boolean {
  return domains.some((domain) => host === domain || host.endsWith(`.${domain}`));
}

/** The one spelling of a host, from a name or a URL: lower case, international names in punycode, no final dot. */
export function readDomain(entry: string): string | { problem: string } {
  const address = isIP(entry) === 6 ? `[${entry}]` : entry;
  const rest = address.replace(SCHEME, "").replace(/^(\*{1,2}\.|\.)/, "");
  const written = rest.replace(/[/?#\\].*/, "");
  if (written.includes("*")) return { problem: "has a * that is not at its start, as in *.example.com" };
  if (written.includes("@") && !SCHEME.test(address)) return { problem: "is an email address, not a domain" };
  if (isIP(written) && /\/\d+$/.test(rest) && !SCHEME.test(address))
    return { problem: "is a network, not a host" };
  const host = URL.canParse(`http://${rest}`) ? new URL(`http://${rest}`).hostname.replace(/\.$/, "") : "";
  // A URL parser reads "1.5" as the address 1.0.0.5.
  const isHost = isIP(host) ? written.includes(host) : host.startsWith("[") || LABELS.test(host);
  if (!isHost || host.length > MAX_HOST_LENGTH) return { problem: "is not a domain" };
  return /[.:]/.test(host) || host === "localhost"
    ? host
    : { problem: "needs its ending, as in example.com" };
}

/** Reads domains as people paste them: URLs, `*.`, capitals, any separator, bullets, `#` comments, quotes, duplicates. */
export function readDomains(pasted: string): { domains: string[]; problems: string[] } {
  const entries = pasted
    .replace(/[\u200B\u2060\uFEFF]/g, "")
    .replace(/(^|\s)#[^\r\n]*/g, "$1")
    .replace(/^[ \t]*[-*•][ \t]+(?=\S)/gm, "")
    .split(/[\s,;，；、"'“”‘’`<>|]+/)
    // Square brackets around a list go, and those of an IPv6 address stay.
    .map((entry) => (/\[[\da-f]*:[\da-f:.]+\]/i.test(entry) ? entry : entry.replace(/^\[|\]$/g, "")))
    .filter(Boolean);
  const domains = new Set<string>();
  const problems = new Set<string>();
  for (const entry of entries) {
    const read =
      entry === "*" ? { problem: "is not needed: an empty list allows every domain" } : readDomain(entry);
    if (typeof read === "string") domains.add(read);
    else problems.add(`"${redactSecrets(entry).slice(0, 60).toWellFormed()}" ${read.problem}.`);
  }
  return { domains: [...domains], problems: [...problems] };
}

/** A list of domains, given as an array or as pasted text. Nothing is kept unless every entry is good. */
export function domainList(maxEntries: number): z.ZodType<string[], string | string[]> {
  const text = z.string().max(MAX_PASTED_LENGTH);
  return z
    .union([z.array(text).max(maxEntries * 10), text], {
      error: `Give up to ${maxEntries} domains, as a list or as text.`,
    })
    .transform((given, context) => {
      const { domains, problems } = readDomains(typeof given === "string" ? given : given.join("\n"));
      if (problems.length > 0) context.addIssue(problems.slice(0, MAX_NAMED_PROBLEMS).join(" "));
      else if (domains.length > maxEntries) {
        context.addIssue(`This list has ${domains.length} entries; the limit is ${maxEntries}.`);
      }
      return domains;
    });
}
