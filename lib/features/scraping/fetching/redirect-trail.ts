import { CookieJar } from "tough-cookie";
import { headerValue, type PageRequest, type ResponseHeaders } from "../page-request";
import { TargetFailure } from "../target-failure";
import { basicAuthorization, checkDestination, isWebUrl, sharesCredentials } from "../target-url";

export const MAX_REDIRECTS = 10;
export const REDIRECT_STATUSES = new Set([301, 302, 303, 307, 308]);
const MAX_COOKIES_A_REPLY = 100;
const MAX_COOKIE_LENGTH = 8192;

export function tooManyRedirects(details: { http_status?: number } = {}): TargetFailure {
  return new TargetFailure("redirect", `The target redirected more than ${MAX_REDIRECTS} times.`, details);
}

/** Each `name=value` of a Cookie header, by its name. */
export function cookiePairs(header: string): Map<string, string> {
  const pairs = header.split(";").map((pair) => pair.trim());
  return new Map(pairs.filter(Boolean).map((pair) => [pair.slice(0, Math.max(0, pair.indexOf("="))), pair]));
}

/** Headers arrive as Latin-1, a character for each byte. Browsers ask for those same bytes, whatever they encode. */
function readLocation(location: string): string {
  return location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** A header's characters are sent as one byte each, so other text has to be spelt out as UTF-8. */
function asBytes(value: string): string {
  return Buffer.from(value).toString("latin1");
}

/** Where one fetch stands in its redirects. Credentials and cookies go only to the host they belong to. */
export class RedirectTrail {
  url: URL;
  /** Set while the request is a POST. */
  body: string | undefined;
  private redirects = 0;
  /** By port, which is stricter than a browser: another port may be someone else's server. */
  private readonly jars = new Map<string, CookieJar>();

  constructor(private readonly request: PageRequest) {
    this.url = request.url;
    this.body = request.body;
  }

  /** The caller's headers that may go to the present address, and the cookies set on the way there. */
  headers(): Record<string, string> {
    const { url: start } = this.request;
    const own = Object.fromEntries(
      Object.entries(this.request.headers).map(([name, value]) => [name, asBytes(value)]),
    );
    const { authorization: ownAuthorization, cookie: ownCookie, ...headers } = own;
    const isTrusted = sharesCredentials(start, this.url);
    const authorization = isTrusted
      ? (ownAuthorization ?? basicAuthorization(start))
      : basicAuthorization(this.url);
    const cookie = this.cookieHeader(isTrusted ? ownCookie : undefined);
    if (authorization) headers.authorization = authorization;
    if (cookie) headers.cookie = cookie;
    if (this.body === undefined && this.request.body !== undefined) delete headers["content-type"];
    return headers;
  }

  /** Moves on and returns true if the answer is a redirect that the caller has not asked to see. */
  follow(status: number, headers: ResponseHeaders): boolean {
    const location = REDIRECT_STATUSES.has(status) && headerValue(headers, "location");
    if (!location || this.request.acceptedStatuses.includes(status)) return false;
    this.moveTo(URL.parse(readLocation(location), this.url.href), status, headers);
    return true;
  }

  /** Leaves a reply, with the cookies it set, for `next`. */
  moveTo(next: URL | null, status: number, headers: ResponseHeaders): void {
    const details = { http_status: status };
    if (++this.redirects > MAX_REDIRECTS) throw tooManyRedirects(details);
    if (!next || !isWebUrl(next))
      throw new TargetFailure(
        "redirect",
        "The target redirected to something that is not a web address.",
        details,
      );
    checkDestination(next, this.request.allowedDomains);
    this.keepCookies([headers["set-cookie"] ?? []].flat());
    const jar = this.jars.get(this.url.port);
    if (jar && sharesCredentials(this.url, next) && !this.jars.has(next.port)) this.jars.set(next.port, jar);
    if (status !== 307 && status !== 308) this.body = undefined;
    this.url = next;
  }

  /** A cookie that the target has just set replaces the caller's of the same name. */
  private cookieHeader(own: string | undefined): string | undefined {
    const set = this.jars.get(this.url.port)?.getCookieStringSync(this.url.href);
    return set && own ? [...cookiePairs(`${own};${set}`).values()].join("; ") : set || own;
  }

  private keepCookies(lines: string[]): void {
    if (lines.length === 0) return;
    const jar = this.jars.get(this.url.port) ?? new CookieJar(undefined, { looseMode: true });
    this.jars.set(this.url.port, jar);
    for (const line of lines.slice(0, MAX_COOKIES_A_REPLY))
      if (line.length <= MAX_COOKIE_LENGTH) jar.setCookieSync(line, this.url.href, { ignoreError: true });
  }
}
