import { z } from "zod";
import { db, transaction } from "@/lib/base/db/client";
import type { ProviderAccount } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { isStorable, objectId } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import type { Fact } from "@/lib/base/mail/mail";
import { reportAccountEvent } from "./report-event";
import type { Person } from "./sessions";
import { providerName } from "./sign-in-methods";

const linkInput = z.strictObject({ provider: objectId, account_id: z.string().max(255).refine(isStorable) });

export interface ProviderLinkView {
  provider: string;
  account_id: string;
  provider_name: string;
  label: string | null;
  linked_at: string;
  unlinked_at: string | null;
}

/** Names the provider's account in a mail about it. */
export function providerAccountFacts({ provider, label }: Pick<ProviderAccount, "provider" | "label">): {
  facts: Fact[];
} {
  return { facts: label ? [{ label: `${providerName(provider)} account`, value: label }] : [] };
}

export async function listProviderLinks(person: Person): Promise<ProviderLinkView[]> {
  const links = await db().providerAccount.findMany({
    where: { userId: person.id },
    orderBy: { createdAt: "asc" },
  });
  return links.map((link) => ({
    provider: link.provider,
    account_id: link.accountId,
    provider_name: providerName(link.provider),
    label: link.label,
    linked_at: link.createdAt.toISOString(),
    unlinked_at: link.unlinkedAt?.toISOString() ?? null,
  }));
}

/**
 * Refuses the provider's account from now on, even while the provider still verifies the address, and signs out the
 * other devices that came in through that provider. A mailed link always remains, so nobody is locked out.
 */
export async function unlinkProvider(person: Person, input: unknown): Promise<void> {
  const { provider, account_id: accountId } = parseInput(linkInput, input);
  await transaction(async (tx) => {
    const [link] = await tx.providerAccount.updateManyAndReturn({
      where: { provider, accountId, userId: person.id, unlinkedAt: null },
      data: { unlinkedAt: new Date() },
    });
    if (!link) throw notFound("linked account");
    // A session with no recorded method may have come through this provider too.
    await tx.session.deleteMany({
      where: {
        userId: person.id,
        id: { not: person.sessionId },
        OR: [{ method: provider }, { method: null }],
      },
    });
    await reportAccountEvent(
      tx,
      person,
      { ...person, kind: "provider_unlinked", method: provider },
      providerAccountFacts(link),
    );
  });
}

/** Forgets an unlinked account, so that its next sign-in links it again. */
export async function allowProviderAgain(person: Person, input: unknown): Promise<void> {
  const { provider, account_id: accountId } = parseInput(linkInput, input);
  await transaction(async (tx) => {
    const where = { provider, accountId, userId: person.id, unlinkedAt: { not: null } };
    if ((await tx.providerAccount.deleteMany({ where })).count === 0) throw notFound("unlinked account");
    await reportAccountEvent(tx, person, { ...person, kind: "provider_allowed", method: provider });
  });
}
