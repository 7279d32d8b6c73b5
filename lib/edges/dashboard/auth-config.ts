import type { NextAuthConfig } from "next-auth";
import { authHooks } from "@/lib/features/accounts/auth-adapter";
import type { SignInAttempt } from "@/lib/features/accounts/complete-sign-in";
import { safeDestination } from "@/lib/features/accounts/destination";
import { oauthProviders } from "@/lib/features/accounts/providers";
import { SESSION_SECONDS } from "@/lib/features/accounts/sessions";
import { authSecret } from "@/lib/base/config/storage";
import { log } from "@/lib/base/log/logger";
import { browserOrigin } from "./browser-origin";
import { sessionCookie } from "./cookies";
import { callerAddress } from "./current-person";

type Finishing = Pick<SignInAttempt, "method" | "deviceToken" | "earlierToken">;

/** next-auth's settings for one request. Sending a browser off to a provider needs no `finishing`. */
export function authConfig(
  requestHeaders: Pick<Headers, "get">,
  finishing: Finishing = { method: "", deviceToken: "" },
): NextAuthConfig {
  const device = { ip: callerAddress(requestHeaders), userAgent: requestHeaders.get("user-agent") };
  const { adapter, signIn } = authHooks({ ...device, ...finishing });
  const cookie = sessionCookie();
  return {
    secret: authSecret(),
    trustHost: true,
    adapter,
    session: { strategy: "database", maxAge: SESSION_SECONDS },
    useSecureCookies: cookie.options.secure,
    cookies: { sessionToken: cookie },
    pages: { signIn: "/sign-in", error: "/sign-in" },
    providers: [
      {
        id: "email",
        type: "email",
        name: "Email",
        sendVerificationRequest: () => Promise.reject(new Error("sendLoginLink mails the links.")),
      },
      ...oauthProviders(),
    ],
    callbacks: {
      signIn,
      redirect({ url }) {
        const origin = browserOrigin(requestHeaders);
        return origin + safeDestination(url.startsWith(origin) ? url.slice(origin.length) : url);
      },
    },
    logger: {
      // The error's cause can hold a provider's tokens, so only messages are logged.
      error(error) {
        const { err } = (error.cause ?? {}) as { err?: Error };
        log.warn({ reason: error.message, cause: err?.message }, "sign-in failed");
      },
      warn: (code) => log.warn({ code }, "sign-in warning"),
    },
  };
}
