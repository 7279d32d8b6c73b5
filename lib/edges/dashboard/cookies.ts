import { serverSettings } from "@/lib/base/config/server";

export const WORKSPACE_COOKIE = "hd_workspace";
export const MODE_COOKIE = "hd_mode";
/** Set by the browser. */
export const TIME_ZONE_COOKIE = "hd_tz";
/** The proxy passes the requested path to pages in this header, so that sign-in can return to it. */
export const PATH_HEADER = "x-hd-path";

/** These cookies only choose among what the session may already see, so they need no protection. */
export const CHOICE_COOKIE_OPTIONS = { path: "/", sameSite: "lax", maxAge: 365 * 24 * 60 * 60 } as const;

export interface SessionCookie {
  name: string;
  options: { httpOnly: true; sameSite: "lax"; path: "/"; secure: boolean };
}

export function sessionCookie(): SessionCookie {
  const secure = serverSettings().APP_URL.startsWith("https:");
  // Browsers let no sibling domain set a `__Host-` cookie.
  const name = secure ? "__Host-hd_session" : "hd_session";
  return { name, options: { httpOnly: true, sameSite: "lax", path: "/", secure } };
}
