const MAX_LENGTH = 2000;
const THIS_SITE = "http://this-site.invalid";

/** Where to go after signing in: `wanted` if it is a path on this site, and otherwise the front page. */
export function safeDestination(wanted: unknown): string {
  if (typeof wanted !== "string" || !wanted.startsWith("/") || wanted.length > MAX_LENGTH) return "/";
  const url = URL.parse(wanted, THIS_SITE);
  // "/.//host" parses as a path here, and as another site once a browser is sent to it.
  if (url?.origin !== THIS_SITE || url.pathname.startsWith("//")) return "/";
  return url.pathname + url.search;
}

/** `path`, carrying the place to go afterwards. */
export function withDestination(path: string, destination: unknown): string {
  const next = safeDestination(destination);
  return next === "/" ? path : `${path}${path.includes("?") ? "&" : "?"}${new URLSearchParams({ next })}`;
}
