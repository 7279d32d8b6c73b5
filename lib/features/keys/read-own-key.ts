import type { z } from "zod";
import type { KeyActor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { keySchema, toKeyView } from "./key-view";
import { loadKey } from "./load-key";

export const ownKeySchema = keySchema.omit({ created_by: true, created_by_key: true }).meta({ id: "OwnKey" });
export type OwnKeyView = z.output<typeof ownKeySchema>;

/** Needs no permission, since it names no other object. Who made the key is left out: its holder may be an outsider. */
export async function readOwnKey(actor: KeyActor): Promise<OwnKeyView> {
  return ownKeySchema.parse(toKeyView(await loadKey(db(), actor, actor.keyId)));
}
