import type { Actor } from "@/lib/base/access/actor";
import { inOneTransaction } from "@/lib/base/db/client";
import { createKey } from "./create-key";
import { grantableScopes } from "./grantable-scopes";
import { keepExpiryQuiet } from "./expiry/quiet-expiry";
import type { KeyWithSecret } from "./key-view";

const LIFETIME_MS = 60 * 60_000;

/** A test key with every scope that `actor` may give. It expires, because its secret is gone once the page is left. */
export function createPlaygroundKey(actor: Actor): Promise<KeyWithSecret> {
  const expiresAt = new Date(Date.now() + LIFETIME_MS);
  const scopes = grantableScopes(actor);
  return inOneTransaction(async (tx) => {
    const key = await createKey(actor, {
      name: "Playground",
      mode: "test",
      scopes,
      expires_at: expiresAt.toISOString(),
    });
    await keepExpiryQuiet(tx, key.id, expiresAt);
    return key;
  });
}
