import { isUtf8 } from "node:buffer";
import { headerValue, type ResponseHeaders } from "../page-request";
import { TargetFailure } from "../target-failure";
import { basicAuthorization, checkHost, isWebUrl } from "../target-url";

const MAX_REDIRECTS = 10;
const REDIRECT_STATUSES = new Set([301, 302, 303, 307, 308]);

/** Headers arrive as Latin-1, but servers write unescaped addresses in UTF-8. */
function readLocation(location: string): string {
  const bytes = Buffer.from(location, "latin1");
  return isUtf8(bytes) ? bytes.toString() : location;
}

/** Where one fetch stands in its redirects. Credentials and cookies go back only to the origin they belong to. */
export class RedirectTrail {
  url: URL;
  private redirects = 0;
  private readonly cookies = new Map<string, Map<string, string>>();

  constructor(private readonly start: URL) {
    this.url = start;
  }

  headers(): Record<string, string | undefined> {
    const { origin } = this.url;
    const cookies = this.cookies.get(origin);
    return {
      authorization: basicAuthorization(origin === this.start.origin ? this.start : this.url),
      cookie: cookies && [...cookies.values()].join("; "),
    };
  }

  /** Moves on and returns true if the answer is a redirect. */
  follow(status: number, headers: ResponseHeaders): boolean {
    const header = REDIRECT_STATUSES.has(status) && headerValue(headers, "location");
    if (!header) return false;
    const details = { http_status: status };
    if (++this.redirects > MAX_REDIRECTS) {
      throw new TargetFailure("redirect", `The target redirected more than ${MAX_REDIRECTS} times.`, details);
    }
    const next = URL.parse(readLocation(header), this.url.href);
    if (!next || !isWebUrl(next)) {
      throw new TargetFailure(
        "redirect",
        "The target redirected to something that is not a web address.",
        details,
      );
    }
    checkHost(next.hostname);
    this.keepCookies([headers["set-cookie"] ?? []].flat());
    this.url = next;
    return true;
  }

  private keepCookies(lines: string[]): void {
    for (const line of lines) {
      const [pair = ""] = line.split(";", 1);
      const [name = ""] = pair.split("=", 1);
      const jar = this.cookies.get(this.url.origin) ?? new Map<string, string>();
      this.cookies.set(this.url.origin, jar.set(name, pair));
    }
  }
}
