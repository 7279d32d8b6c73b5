import { db, type Tx } from "@/lib/base/db/client";

/** Stored as the last warning given. It lies past every threshold, so no warning is ever due. */
const QUIET = -1;

interface Expiring {
  id: string;
  expiresAt: Date | null;
}

/** Makes a key's present expiry no news: it is neither announced nor listed. An expiry that is moved is news again. */
export async function keepExpiryQuiet(tx: Tx, keyId: string, expiresAt: Date): Promise<void> {
  await tx.expiryWarning.create({ data: { keyId, expiresAt, daysBefore: QUIET } });
}

export async function withoutQuietExpiries<Key extends Expiring>(keys: Key[]): Promise<Key[]> {
  const quiet = await db().expiryWarning.findMany({
    where: { keyId: { in: keys.map(({ id }) => id) }, daysBefore: QUIET },
  });
  const quietAt = new Map(quiet.map(({ keyId, expiresAt }) => [keyId, expiresAt.getTime()]));
  return keys.filter(({ id, expiresAt }) => quietAt.get(id) !== expiresAt?.getTime());
}
