import { load } from "cheerio/slim";
import { headerValue, type LoadedPage } from "../page-request";
import { scantText } from "../recognise-obstacle";
import { isWebUrl } from "../target-url";

const MAX_STUB_LENGTH = 64 * 1024;
const MAX_STUB_TEXT = 300;
/** A longer delay is a page that reloads itself or ends a session, not a redirect. */
const MAX_DELAY_S = 30;

// These run on the main thread over a stranger's HTML, so each must take linear time.
const MENTIONS_REFRESH = /http-equiv\s{0,9}=\s{0,9}["']?refresh/i;
const INERT_OR_META =
  /<!--[^]*?(?:-->|$)|<(script|noscript|template|textarea)\b[^]*?(?:<\/\1>|$)|<meta\s[^<>]*>/gi;
const INSTRUCTION = /^\s{0,9}(\d{1,9})(?:\.\d{0,9})?[\s;,]{1,20}(?:url\s{0,9}=\s{0,9})?["']?([^"']+)/i;

function instructionIn(html: string): string | undefined {
  if (!MENTIONS_REFRESH.test(html)) return undefined;
  for (const [tag] of html.matchAll(INERT_OR_META)) {
    if (/^<meta/i.test(tag) && MENTIONS_REFRESH.test(tag)) return load(tag)("meta").attr("content");
  }
  return undefined;
}

/** Where a page that holds next to nothing but a refresh, in a `<meta>` or a header, sends its visitor. */
export function findRefresh({ url, status, headers, html }: LoadedPage): URL | undefined {
  if (status >= 300 || html.length > MAX_STUB_LENGTH) return undefined;
  const [, delay, address] =
    INSTRUCTION.exec(headerValue(headers, "refresh") ?? instructionIn(html) ?? "") ?? [];
  if (
    !address ||
    Number(delay) > MAX_DELAY_S ||
    /json|plain/i.test(headerValue(headers, "content-type") ?? "")
  )
    return undefined;
  if ((scantText(html)?.length ?? Infinity) > MAX_STUB_TEXT) return undefined;
  const next = URL.parse(address.trim(), url.href);
  if (!next || !isWebUrl(next)) return undefined;
  // Coming back to the same address gives something new only with a cookie to show.
  const isReload = next.origin === url.origin && next.pathname + next.search === url.pathname + url.search;
  return isReload && !headers["set-cookie"] ? undefined : next;
}
