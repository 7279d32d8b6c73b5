import { db, transaction } from "@/lib/base/db/client";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { LOGIN_LINK_MINUTES } from "./create-login-link";
import { recordAccountEvent } from "./history";
import type { Person } from "./sessions";

const MAX_LISTED_LINKS = 20;

export interface UnusedLinkView {
  id: string;
  /** Null for a link that the operator made on the command line. */
  ip: string | null;
  created_at: string;
  expires_at: string;
}

/** The sign-in links to this person's account that would still work, newest first. */
export async function listUnusedLinks(person: Person): Promise<UnusedLinkView[]> {
  const links = await db().loginLink.findMany({
    where: { email: person.email, expiresAt: { gt: new Date() } },
    orderBy: { expiresAt: "desc" },
    take: MAX_LISTED_LINKS,
  });
  return links.map(({ tokenDigest, ip, expiresAt }) => ({
    id: sha256Hex(tokenDigest).slice(0, 16),
    ip,
    created_at: new Date(expiresAt.getTime() - LOGIN_LINK_MINUTES * MINUTE_MS).toISOString(),
    expires_at: expiresAt.toISOString(),
  }));
}

export async function cancelUnusedLinks(person: Person): Promise<void> {
  await transaction(async (tx) => {
    const { count } = await tx.loginLink.deleteMany({
      where: { email: person.email, expiresAt: { gt: new Date() } },
    });
    if (count > 0) await recordAccountEvent(tx, person.id, { ...person, kind: "links_cancelled" });
  });
}
