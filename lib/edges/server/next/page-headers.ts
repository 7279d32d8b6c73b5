import { randomBytes } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { serverSettings } from "@/lib/base/config/server";
import { resolveCaller } from "@/lib/edges/api/caller";
import { isLoopbackUrl } from "@/lib/base/config/mail";

const HOP_BY_HOP = /^(connection|keep-alive|proxy-.*|te|trailer|upgrade|expect)$/;
const CALLERS_CLAIMS = /^(forwarded|x-forwarded-.*|x-real-ip|x-middleware-.*|content-security-policy.*)$/;

export const PAGE_HEADERS = {
  "x-frame-options": "DENY",
  // A sign-in link's token must not reach another site.
  "referrer-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
  "permissions-policy": "camera=(), microphone=(), geolocation=()",
};

function contentSecurityPolicy(nonce: string, dev: boolean): string {
  // A form's redirect counts as its target: Stripe Checkout, which may have the operator's own domain, and OAuth providers.
  const formTargets = serverSettings().APP_URL.startsWith("https:")
    ? "https:"
    : "https: http://127.0.0.1:* http://localhost:*";
  return [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}' 'strict-dynamic'${dev ? " 'unsafe-eval'" : ""}`,
    // Radix and Recharts position things with inline styles.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
    `form-action 'self' ${formTargets}`,
  ].join("; ");
}

export function withoutHopByHop(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.test(name)));
}

/** The headers that Next.js is sent: the caller's, with everything about the caller replaced by what we know. */
export function headersForNext(request: IncomingMessage, dev: boolean): IncomingHttpHeaders {
  const app = new URL(serverSettings().APP_URL);
  const nonce = randomBytes(16).toString("base64");
  const kept = Object.entries(withoutHopByHop(request.headers)).filter(
    ([name]) => !CALLERS_CLAIMS.test(name),
  );
  return {
    ...Object.fromEntries(kept),
    "x-forwarded-for": resolveCaller(request).ip ?? "unknown",
    "x-forwarded-proto": app.protocol.slice(0, -1),
    // Server actions must come from this host. A laptop answers to several names.
    "x-forwarded-host": isLoopbackUrl(app) ? (request.headers.host ?? app.host) : app.host,
    "x-nonce": nonce,
    // Next.js takes the nonce for its own scripts from here.
    "content-security-policy": contentSecurityPolicy(nonce, dev),
  };
}
