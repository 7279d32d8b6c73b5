import { z } from "zod";
import type { Actor, UserActor } from "@/lib/base/access/actor";
import { db, lockName, transaction, type Tx } from "@/lib/base/db/client";
import type { KeyDestination, Prisma } from "@/lib/base/db/generated/client";
import { AppError } from "@/lib/base/errors/app-error";
import { oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { newId } from "@/lib/base/secrets/random";
import { notRevoked, revokedAt } from "@/lib/features/keys/key-status";
import { loadKey } from "@/lib/features/keys/load-key";
import { announceChange } from "./announce";
import { DESTINATION_KINDS, nameOf } from "./kinds";
import {
  destinationsOf,
  inLine,
  loadDestination,
  lockDestination,
  lockDestinations,
} from "./load-destinations";
import { retryNow } from "./queue-delivery";
import {
  authorizeOwner,
  readEditedFields,
  readNewFields,
  requireWorking,
  splitFields,
} from "./read-destination-form";
import { sealCredentials } from "./sealed-values";
import type { Fields, Service } from "./services/service";
import { serviceOf } from "./try-service";

export const MAX_DESTINATIONS_PER_KEY = 10;
const MAX_DESTINATIONS_PER_WORKSPACE = 1000;

const kindSchema = z.looseObject({ kind: oneOf(DESTINATION_KINDS) });

export interface SavedDestination {
  id: string;
  /** What the check had to add. */
  note: string | null;
}

type Columns = Pick<
  KeyDestination,
  | "place"
  | "sealedCredentials"
  | "credentialNames"
  | "approvedById"
  | "checkedAt"
  | "checkProblem"
  | "checkNote"
> & { settings: Prisma.InputJsonObject };

function toColumns(
  actor: UserActor,
  id: string,
  service: Service,
  given: Fields,
  note: string | null,
): Columns {
  const { settings, credentials } = splitFields(service, given);
  return {
    settings,
    place: service.describe(given),
    sealedCredentials: sealCredentials(id, credentials),
    credentialNames: Object.keys(credentials),
    approvedById: actor.userId,
    checkedAt: new Date(),
    checkProblem: null,
    checkNote: note,
  };
}

/** Two keys that shared a place would overwrite each other there. A key that is revoked for good has given it up. */
async function requireOwnPlace(tx: Tx, { id, workspaceId, kind, place }: KeyDestination): Promise<void> {
  await lockName(tx, `destination places of ${workspaceId}`);
  for (const other of await tx.keyDestination.findMany({
    where: { workspaceId, kind, place, id: { not: id } },
  })) {
    const key = await tx.apiKey.findFirst({
      where: { ...inLine(other), ...notRevoked() },
      orderBy: { createdAt: "desc" },
    });
    if (key)
      throw new AppError("conflict", `This is already a destination of the key “${key.name}” (${key.id}).`);
  }
}

async function requireRoom(tx: Tx, destination: KeyDestination): Promise<void> {
  if ((await destinationsOf(tx, destination)).length > MAX_DESTINATIONS_PER_KEY) {
    throw new AppError(
      "conflict",
      `A key has at most ${MAX_DESTINATIONS_PER_KEY} destinations. Remove one first.`,
    );
  }
  if (
    (await tx.keyDestination.count({ where: { workspaceId: destination.workspaceId } })) >
    MAX_DESTINATIONS_PER_WORKSPACE
  ) {
    throw new AppError("conflict", "A workspace has at most 1,000 destinations. Remove one first.");
  }
}

/**
 * Checks the destination and stores it. Nothing is written there now: we do not keep the key's present secret, and
 * take the owner's word that the destination holds it.
 */
export async function addDestination(actor: Actor, keyId: string, input: unknown): Promise<SavedDestination> {
  authorizeOwner(actor);
  const key = await loadKey(db(), actor, keyId);
  if (revokedAt(key))
    throw new AppError("conflict", "This key is revoked. Add the destination to a key that works.");
  const { kind, ...form } = parseInput(kindSchema, input);
  const service = serviceOf({ kind });
  const given = readNewFields(service, form);
  const note = await requireWorking(actor, service, given);

  const id = newId("dst");
  const heldKeyId = key.tokenDigest ? key.id : (key.replacesId ?? key.id);
  await transaction(async (tx) => {
    await lockDestinations(tx, key);
    const destination = await tx.keyDestination.create({
      data: { id, kind, heldKeyId, ...inLine(key), ...toColumns(actor, id, service, given, note) },
    });
    await requireOwnPlace(tx, destination);
    await requireRoom(tx, destination);
    await announceChange(tx, actor, destination, "added", { after: { destination: nameOf(destination) } });
  });
  return { id, note };
}

/** Takes the whole form again. A secret that is waiting for this destination is tried again at once. */
export async function updateDestination(actor: Actor, id: string, input: unknown): Promise<SavedDestination> {
  authorizeOwner(actor);
  const before = await loadDestination(db(), actor, id);
  const service = serviceOf(before);
  const given = readEditedFields(before, input);
  const note = await requireWorking(actor, service, given);

  await transaction(async (tx) => {
    const { revision } = await lockDestination(tx, actor, id);
    if (revision !== before.revision) {
      throw new AppError(
        "conflict",
        "Someone else has just changed this destination. Reload the page and look again.",
      );
    }
    const after = await tx.keyDestination.update({
      where: { id },
      data: { ...toColumns(actor, id, service, given, note), revision: revision + 1 },
    });
    await requireOwnPlace(tx, after);
    await retryNow(tx, id);
    await announceChange(tx, actor, after, "updated", {
      before: { destination: nameOf(before) },
      after: {
        destination: nameOf(after),
        ...(before.place === after.place && { credentials: "saved again" }),
      },
    });
  });
  return { id, note };
}
