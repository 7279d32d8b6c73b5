import type { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { parseInput } from "@/lib/base/input/parse-input";
import { copySettings } from "./copy-settings";
import { createKey, createKeySchema } from "./create-key";
import type { KeyWithSecret } from "./key-view";
import { getKey } from "./read-keys";

export const duplicateKeySchema = createKeySchema.partial();
export type DuplicateKeyInput = z.input<typeof duplicateKeySchema>;

/** A new key with the settings of another, except those given. Unlike a rotated key, it shares nothing with it. */
export async function duplicateKey(
  actor: Actor,
  id: string,
  input: DuplicateKeyInput = {},
): Promise<KeyWithSecret> {
  authorize(actor, "keys.create");
  parseInput(duplicateKeySchema, input);
  const given = Object.entries(input).filter(([, value]) => value !== undefined);
  return createKey(actor, { ...copySettings(await getKey(actor, id)), ...Object.fromEntries(given) });
}
