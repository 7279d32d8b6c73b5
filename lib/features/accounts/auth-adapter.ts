import type { Adapter, AdapterUser } from "next-auth/adapters";
import { db } from "@/lib/base/db/client";
import { spendLoginLink } from "./create-login-link";
import { registerUser } from "./register-user";
import { endSession, startSession, type Device } from "./sessions";

function unused(): never {
  throw new Error(
    "next-auth only finishes sign-ins; lib/features/accounts mails links, and reads and ends sessions.",
  );
}

/** next-auth's storage, for one sign-in from `device`. `earlierToken` is the session that the sign-in replaces. */
export function authAdapter(device: Device, earlierToken?: string): Adapter {
  return {
    createUser: ({ email, name }) => registerUser(email, name, device.ip),
    getUser: (id) => db().user.findUnique({ where: { id } }),
    getUserByEmail: (email) => db().user.findUnique({ where: { email: email.trim().toLowerCase() } }),
    updateUser: ({ id, emailVerified }) => db().user.update({ where: { id }, data: { emailVerified } }),

    async getUserByAccount({ provider, providerAccountId: accountId }): Promise<AdapterUser | null> {
      return db().user.findFirst({ where: { providers: { some: { provider, accountId } } } });
    },
    async linkAccount({ provider, providerAccountId: accountId, userId }) {
      await db().providerAccount.createMany({ data: { provider, accountId, userId }, skipDuplicates: true });
    },

    async useVerificationToken({ token }) {
      const link = await spendLoginLink(token);
      return link && { token, identifier: link.email, expires: link.expiresAt };
    },
    async createSession({ userId }) {
      if (earlierToken) await endSession(earlierToken);
      const { token, expiresAt } = await startSession(userId, device);
      return { sessionToken: token, userId, expires: expiresAt };
    },

    // next-auth refuses to start without these.
    createVerificationToken: unused,
    getSessionAndUser: unused,
    updateSession: unused,
    deleteSession: unused,
  };
}
