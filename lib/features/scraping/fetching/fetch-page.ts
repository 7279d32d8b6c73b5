import { LRUCache } from "lru-cache";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { binaryFile, checkIsText, isFailingStatus } from "../judge-page";
import { withHostSlot } from "../limits/host-slots";
import { headerValue, type LoadedPage, type PageRequest } from "../page-request";
import { nextProxy } from "../proxies/choose-exit";
import { connectionFailure } from "../target-failure";
import { decodeText } from "./decode-text";
import { isBinary } from "./file-signatures";
import { findRefresh } from "./meta-refresh";
import { readBody } from "./read-body";
import { RedirectTrail } from "./redirect-trail";
import { isTooStrict, sendAlone, sendPooled, type OutgoingRequest, type TargetReply } from "./send-request";

const READABLE_ENCODINGS = "gzip, deflate, br";

/** Origins whose replies need the lenient parser, so that a workspace does not ask them for every page twice. */
const sloppyOrigins = new LRUCache<string, true>({ max: 10_000, ttl: 5 * MINUTE_MS });

function headersFor(trail: RedirectTrail): Record<string, string> {
  const headers: Record<string, string> = {
    "user-agent": scrapingSettings().SCRAPE_USER_AGENT,
    accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
    "accept-encoding": READABLE_ENCODINGS,
    ...trail.headers(),
  };
  // Headers copied from a browser ask for zstd, which cannot be inflated here.
  if (/zstd|\*/i.test(headers["accept-encoding"] ?? "")) headers["accept-encoding"] = READABLE_ENCODINGS;
  return headers;
}

async function readText(reply: TargetReply, request: PageRequest): Promise<string> {
  const { statusCode: status, headers } = reply;
  try {
    checkIsText(status, headers);
    const contentType = headerValue(headers, "content-type");
    const bytes = await readBody(reply, request);
    if (isBinary(bytes, contentType)) throw binaryFile(status);
    return decodeText(bytes, contentType);
  } catch (error) {
    // An error status says more than whatever is wrong with its body.
    if (isFailingStatus(status, request.acceptedStatuses)) return "";
    throw error;
  }
}

/** Null when the reply was a redirect or a refresh, which `trail` has followed. */
async function readReply(
  reply: TargetReply,
  trail: RedirectTrail,
  request: PageRequest,
): Promise<LoadedPage | null> {
  const { statusCode: status, headers } = reply;
  try {
    if (trail.follow(status, headers)) return null;
    const page = { url: trail.url, status, headers, html: await readText(reply, request) };
    const refresh = findRefresh(page);
    if (!refresh) return page;
    trail.moveTo(refresh, status, headers);
    return null;
  } finally {
    reply.close();
  }
}

async function exchange(
  trail: RedirectTrail,
  proxy: string | null,
  request: PageRequest,
): Promise<LoadedPage | null> {
  const { url, body } = trail;
  const outgoing: OutgoingRequest = { url, body, proxy, headers: headersFor(trail), signal: request.signal };
  const origin = `${request.workspaceId} ${url.origin}`;
  // A POST is read leniently from the start, since it cannot be sent again to get a second look at its reply.
  if (body === undefined && !sloppyOrigins.has(origin)) {
    let reply: TargetReply | undefined;
    try {
      reply = await sendPooled(outgoing);
      return await readReply(reply, trail, request);
    } catch (error) {
      if (!isTooStrict(error, reply ? "body" : "head")) throw error;
      sloppyOrigins.set(origin, true);
    }
  }
  return readReply(await sendAlone(outgoing), trail, request);
}

/** Fetches a page without a browser, following its redirects through one exit. */
export async function fetchPage(request: PageRequest): Promise<LoadedPage> {
  const proxy = nextProxy(request.exit);
  const trail = new RedirectTrail(request);
  try {
    for (;;) {
      const page = await withHostSlot(trail.url, request, () => exchange(trail, proxy, request));
      if (page) return page;
    }
  } catch (error) {
    throw connectionFailure(error);
  }
}
