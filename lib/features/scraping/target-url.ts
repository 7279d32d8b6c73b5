import { unescape } from "node:querystring";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { checkLiteralHost } from "@/lib/base/egress/resolve-host";
import { AppError } from "@/lib/base/errors/app-error";
import { domainNotAllowed, isHostAllowed } from "@/lib/features/admission/allowed-domains";
import { redactSecrets } from "@/lib/base/log/redact";

const SECRET_WORD = /token|secret|passw|signature|credential|apikey|accesskey|authoriz|sess(ion)?id/i;
const SECRET_PART = /(^|[^a-z])(key|sig|auth|pass|pwd|jwt|code|otp|hmac|sid|session)([^a-z]|$)/i;
const PARAMETER = /([?&;])([^=?&;]+)=([^&;]*)/g;

export function isWebUrl(url: URL): boolean {
  return url.protocol === "http:" || url.protocol === "https:";
}

export function domainOf(hostname: string): string {
  return hostname.replace(/(?<!\.)\.+$/, "");
}

/** Refuses a host that the operator blocks, or one written as a private address. */
export function checkHost(hostname: string): void {
  const blocked = scrapingSettings().BLOCKED_DOMAINS;
  if (blocked.size > 0) {
    const labels = domainOf(hostname).split(".");
    if (labels.some((_, start) => blocked.has(labels.slice(start).join(".")))) {
      throw new AppError("aup_violation", `${hostname} is blocked by this service's acceptable use policy.`);
    }
  }
  checkLiteralHost(hostname);
}

/** Refuses to follow a page to a host that the operator or the key does not allow. */
export function checkDestination({ hostname }: URL, allowedDomains: readonly string[]): void {
  checkHost(hostname);
  if (!isHostAllowed(hostname, allowedDomains)) throw domainNotAllowed(hostname);
}

/** Whether what was meant for `start` may go to `url`: it is the same origin, or the same host moved to HTTPS. */
export function sharesCredentials(start: URL, url: URL): boolean {
  const isUpgrade =
    start.protocol === "http:" && url.protocol === "https:" && start.hostname === url.hostname;
  return isUpgrade || url.origin === start.origin;
}

export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString("base64")}`;
}

function isSecretName(name: string): boolean {
  const words = unescape(name).replace(/([a-z])([A-Z])/g, "$1_$2");
  return SECRET_WORD.test(unescape(name)) || SECRET_PART.test(words);
}

/** A value may itself be a URL, such as the page to return to after signing in. */
function carriesSecret(value: string): boolean {
  const inner = unescape(value);
  const names = inner.split(/[?&;#]/).filter((part) => part.includes("="));
  return /\/\/[^/@]*@/.test(inner) || names.some((part) => isSecretName(part.slice(0, part.indexOf("="))));
}

function maskParameters(text: string): string {
  return text.replace(PARAMETER, (whole, mark: string, name: string, value: string) =>
    isSecretName(name) || carriesSecret(value) ? `${mark}${name}=…` : whole,
  );
}

/** The URL as it may be logged: no user name, password or fragment, and secret-looking parameters masked. */
export function redactTarget({ origin, pathname, search }: URL): string {
  return redactSecrets(origin + maskParameters(pathname) + maskParameters(search));
}
