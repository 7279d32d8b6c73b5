import type { NextAuthConfig } from "next-auth";
import type { Adapter } from "next-auth/adapters";
import { admitAddress, admitProviderAccount, type Admitted } from "./admit-sign-in";
import { completeSignIn, type SignInAttempt } from "./complete-sign-in";
import { spendLoginLink } from "./create-login-link";
import { readIdentity } from "./providers";

export interface AuthHooks {
  adapter: Adapter;
  signIn: NonNullable<NextAuthConfig["callbacks"]>["signIn"];
}

function unused(): never {
  throw new Error(
    "next-auth only checks links and providers; lib/features/accounts keeps the accounts and sessions.",
  );
}

/**
 * Connects next-auth to our accounts, for one request. Once it has checked a link or a provider's reply, it calls
 * `signIn`, which decides whose account this is. It then asks the adapter for that account and for a session.
 */
export function authHooks(attempt: SignInAttempt): AuthHooks {
  let admitted: Admitted | undefined;
  return {
    async signIn({ user, account, profile }) {
      const outcome =
        account && account.type !== "email"
          ? await admitProviderAccount(readIdentity(account, profile), attempt)
          : await admitAddress(user.email ?? "", null, attempt);
      if (typeof outcome === "string") return `/sign-in?error=${outcome}`;
      admitted = outcome;
      return true;
    },
    adapter: {
      getUserByAccount: () => admitted?.user ?? null,
      getUserByEmail: () => admitted?.user ?? null,
      updateUser: () => admitted?.user ?? unused(),
      async useVerificationToken({ token }) {
        const link = await spendLoginLink(token);
        return link && { token, identifier: link.email, expires: link.expiresAt };
      },
      async createSession({ userId }) {
        const { token, expiresAt } = await completeSignIn(userId, attempt, admitted?.isFirst ?? false);
        return { sessionToken: token, userId, expires: expiresAt };
      },

      // next-auth refuses to start without these.
      createUser: unused,
      getUser: unused,
      linkAccount: unused,
      createVerificationToken: unused,
      getSessionAndUser: unused,
      updateSession: unused,
      deleteSession: unused,
    },
  };
}
