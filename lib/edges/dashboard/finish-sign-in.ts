import NextAuth from "next-auth";
import { NextRequest, NextResponse } from "next/server";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { DAY_MS } from "@/lib/base/time/durations";
import { DEVICE_DAYS } from "@/lib/features/accounts/complete-sign-in";
import { authConfig } from "./auth-config";
import { browserOrigin } from "./browser-origin";
import { sessionCookie, WORKSPACE_COOKIE } from "./cookies";

/** Another site must not be able to sign a visitor in to an account of its choosing. */
function isFromOurPage({ headers }: Request): boolean {
  const site = headers.get("sec-fetch-site");
  if (site) return site === "same-origin";
  return [null, browserOrigin(headers)].includes(headers.get("origin"));
}

/**
 * The request as next-auth should see it. Without the session cookie, it cannot attach a provider's account to
 * whoever is signed in already, who may still owe a two-step code: only a verified address links accounts.
 */
function forNextAuth(request: NextRequest): NextRequest {
  const url = browserOrigin(request.headers) + request.nextUrl.pathname + request.nextUrl.search;
  const copy = new NextRequest(url, { method: request.method, headers: request.headers });
  // next-auth reads every cookie whose name starts with this one as a piece of the session.
  const pieces = copy.cookies.getAll().filter(({ name }) => name.startsWith(sessionCookie().name));
  copy.cookies.delete(pieces.map(({ name }) => name));
  // NextRequest rewrites 127.0.0.1 to localhost, which has other cookies.
  return Object.defineProperty(copy, "url", { value: url });
}

/** Serves `/api/auth/callback/:provider`, the only route of next-auth's that is open. */
export async function finishSignIn(request: NextRequest, provider: string): Promise<Response> {
  const allowed =
    provider === "email" ? request.method === "POST" && isFromOurPage(request) : request.method === "GET";
  if (!allowed) return Response.redirect(`${browserOrigin(request.headers)}/sign-in`, 303);

  const { name, options } = sessionCookie();
  const deviceCookie = name.replace("session", "device");
  const deviceToken =
    /^\w{43}$/.exec(request.cookies.get(deviceCookie)?.value ?? "")?.[0] ?? randomLettersAndDigits(43);
  const earlierToken = request.cookies.get(name)?.value;
  const { handlers } = NextAuth(authConfig(request.headers, { method: provider, deviceToken, earlierToken }));
  const answer = await handlers.GET(forNextAuth(request));
  const response = new NextResponse(answer.body, answer);
  if (!response.cookies.has(name)) return response;
  // The workspace this browser last showed may have been someone else's.
  response.headers.append("set-cookie", `${WORKSPACE_COOKIE}=; Path=/; Max-Age=0`);
  response.headers.append(
    "set-cookie",
    `${deviceCookie}=${deviceToken}; Path=/; Max-Age=${(DEVICE_DAYS * DAY_MS) / 1000}; HttpOnly; SameSite=Lax${options.secure ? "; Secure" : ""}`,
  );
  return response;
}
