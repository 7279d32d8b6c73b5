import { redactSecrets } from "@/lib/base/log/redact";
import type { Link } from "./mail";

// Control characters other than a line feed, and the marks that reverse the direction of what follows.
const UNPRINTABLE = /[^\P{Cc}\n]|[\u202A-\u202E\u2066-\u2069]/gu;

/** Text from anywhere, made fit to store, mail and print: keys are masked and control characters become spaces. */
export function plainText(text: string, maxLength = Infinity): string {
  const clean = redactSecrets(text.replace(/\r\n?/g, "\n").replace(UNPRINTABLE, " "));
  return (clean.length > maxLength ? `${clean.slice(0, maxLength - 1)}…` : clean).toWellFormed();
}

export function plainLine(text: string, maxLength = Infinity): string {
  return plainText(text.replace(/[\r\n\u2028\u2029]+/g, " "), maxLength).trim();
}

/** The links that lead to a web page, in a spelling without spaces or angle brackets. */
export function webLinks(links: Link[]): Link[] {
  return links.flatMap(({ label, url }) => {
    const parsed = URL.parse(redactSecrets(url));
    return parsed && /^https?:$/.test(parsed.protocol) ? [{ label: plainLine(label), url: parsed.href }] : [];
  });
}
