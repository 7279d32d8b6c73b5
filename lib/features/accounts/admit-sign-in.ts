import { db, transaction } from "@/lib/base/db/client";
import type { User } from "@/lib/base/db/generated/client";
import { recordAccountEvent } from "./history";
import { maySignIn } from "./may-sign-in";
import { providerAccountFacts } from "./provider-links";
import type { ProviderIdentity } from "./providers";
import { registerUser } from "./register-user";
import { reportAccountEvent } from "./report-event";
import type { Device } from "./sessions";

/** Why a sign-in is refused. The sign-in page has a message for each. */
export type Refusal = "UnverifiedAddress" | "SignUpClosed" | "AddressLost" | "ProviderUnlinked";

export interface Admitted {
  user: User;
  /** Nobody has signed in to this account before. */
  isFirst: boolean;
}

/** The account of an address that its holder has just proved, created if sign-up allows. */
export async function admitAddress(
  email: string,
  name: unknown,
  device: Device,
): Promise<Admitted | Refusal> {
  const user = await db().user.findUnique({
    where: { email },
    include: { _count: { select: { sessions: true, providers: true } } },
  });
  if (user)
    return { user, isFirst: !user.emailVerified && user._count.sessions + user._count.providers === 0 };
  if (!(await maySignIn(email))) return "SignUpClosed";
  return { user: await registerUser(email, name, device.ip), isFirst: true };
}

/** The main address, unless sign-up is closed to it and open to another, such as a work address on GitHub. */
async function admitAnyAddress(
  { addresses, name }: ProviderIdentity,
  device: Device,
): Promise<Admitted | Refusal> {
  for (const address of addresses) {
    const outcome = await admitAddress(address, name, device);
    if (outcome !== "SignUpClosed") return outcome;
  }
  return addresses.length > 0 ? "SignUpClosed" : "UnverifiedAddress";
}

/** A link alone opens nothing: at every sign-in, the provider must still verify the address of the linked account. */
export async function admitProviderAccount(
  identity: ProviderIdentity,
  device: Device,
): Promise<Admitted | Refusal> {
  const { provider, accountId, label, addresses } = identity;
  const where = { provider, accountId };
  const event = { ...device, method: provider };
  const link = await db().providerAccount.findFirst({ where, include: { user: true } });

  if (link && addresses.includes(link.user.email)) {
    if (link.unlinkedAt) {
      await recordAccountEvent(db(), link.userId, { ...event, kind: "provider_refused" });
      return "ProviderUnlinked";
    }
    await db().providerAccount.updateMany({ where, data: { label } });
    return { user: link.user, isFirst: false };
  }

  if (link && !link.unlinkedAt) {
    await transaction(async (tx) => {
      if ((await tx.providerAccount.deleteMany({ where })).count === 0) return;
      await tx.session.deleteMany({ where: { userId: link.userId, method: provider } });
      await reportAccountEvent(
        tx,
        link.user,
        { ...event, kind: "provider_lost_address" },
        providerAccountFacts(link),
      );
    });
    // Going straight on would put them in a new, empty account without a word of why.
    return "AddressLost";
  }

  const admitted = await admitAnyAddress(identity, device);
  // An account that someone has unlinked keeps that mark, in case it comes back with their address.
  if (typeof admitted === "string" || link) return admitted;
  await transaction(async (tx) => {
    const data = { ...where, label, userId: admitted.user.id };
    if ((await tx.providerAccount.createMany({ data, skipDuplicates: true })).count === 0) return;
    await reportAccountEvent(
      tx,
      admitted.user,
      { ...event, kind: "provider_linked" },
      providerAccountFacts(data),
    );
  });
  return admitted;
}
