import { readChargeId } from "@/lib/base/tracing/request-id";
import { findToken } from "@/lib/features/keys/token";
import { domainOf } from "@/lib/features/scraping/target-url";

/** Everything that one piece of search text could mean. */
export interface SearchTerms {
  /** Part of a workspace's name or of a member's address. */
  text: string;
  workspaceId?: string;
  keyId?: string;
  requestId?: string;
  customerId?: string;
  domain?: string;
}

/** Complaints name a site as a URL, with a wildcard, or made unclickable as in `hxxps://example[.]com`. */
function readDomain(text: string): string | undefined {
  const address = text.replace(/[[(](\.|dot)[\])]/gi, ".").replace(/^(\w+\[?:\]?\/\/)?(\*?\.)?/, "");
  if (/^[^/]*@/.test(text)) return undefined;
  const host = domainOf(URL.parse(`http://${address}`)?.hostname ?? "");
  // A bare number would be read as an IPv4 address.
  if (!/[.:]/.test(address) || !/[.:]/.test(host)) return undefined;
  return host.replace(/^www\.(?=.+\.)/, "");
}

/** Ids are found within pasted text, such as a log line or a link to Stripe's dashboard. */
export function readSearch(typed: string): SearchTerms {
  const cleaned = typed
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .trim();
  const address = /[^\s<>"':]+@[^\s<>"',;]+/.exec(cleaned)?.[0];
  const text = cleaned.replace(/^[<"'“‘`]+|[>"'”’`,;]+$/g, "") || cleaned;
  const isUrl = /^\w+\[?:\]?\/\//.test(text);
  const chargeId = /\bch_[\w-]{38}/.exec(text)?.[0];
  return {
    text: isUrl ? text : (address ?? text),
    workspaceId: /\bws_\w+/.exec(text)?.[0],
    keyId: findToken(text)?.keyId ?? /\bkey_[\w-]{6}/.exec(text)?.[0] ?? readChargeId(chargeId ?? "")?.keyId,
    requestId: /(?:^|\btr_)(0[\da-f]{31})\b/.exec(text.toLowerCase())?.[1],
    customerId: /\bcus_\w+/.exec(text)?.[0],
    domain: readDomain(text),
  };
}
