import { db } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { checkDestination } from "@/lib/features/destinations/check-destinations";
import { listDestinations } from "@/lib/features/destinations/list-destinations";
import { removeDestination, resumeDestination } from "@/lib/features/destinations/manage-destination";
import { addDestination, updateDestination } from "@/lib/features/destinations/save-destination";
import { createKey } from "@/lib/features/keys/create-key";
import { cancelRotation } from "@/lib/features/rotation/cancel-rotation";
import { listAbandonedKeys } from "@/lib/features/rotation/list-abandoned-keys";
import { getRotation, listRotations } from "@/lib/features/rotation/read-rotation";
import { deliverNewKey, rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import { getSchedule, setSchedule } from "@/lib/features/rotation/schedule";
import type { Operation } from "../operation";

const key = async ({ system }, { mode }) =>
  (await createKey(system, { name: "Matrix", mode, scopes: ["scrape"] })).id;
const liveKey = (workspace) => key(workspace, { mode: "live" });

async function rotatedKey(workspace, caller) {
  const id = await key(workspace, caller);
  await rotateAndDeliver(workspace.system, id);
  return id;
}

/** Its credentials do not open, so nothing is ever called. */
async function destination(workspace) {
  const { id: heldKeyId, budgetId } = await db().apiKey.findUniqueOrThrow({
    where: { id: await liveKey(workspace) },
  });
  const { id } = await db().keyDestination.create({
    data: {
      ...{
        id: newId("dst"),
        workspaceId: workspace.id,
        budgetId,
        heldKeyId,
        approvedById: workspace.owner.userId,
      },
      ...{
        kind: "vault",
        settings: {},
        place: "Matrix",
        sealedCredentials: "v1.shut",
        checkedAt: new Date(),
      },
    },
  });
  return id;
}

const reading = { needs: ["keys.read"], target: liveKey, liveOnly: true } satisfies Partial<Operation>;
const managing = { needs: ["destinations.manage"], target: destination } satisfies Partial<Operation>;

export const operations: Operation[] = [
  { name: "rotateAndDeliver", needs: ["keys.rotate"], target: key, run: rotateAndDeliver },
  { name: "cancelRotation", needs: ["keys.rotate", "keys.revoke"], target: rotatedKey, run: cancelRotation },
  { name: "getRotation", needs: ["keys.read"], target: rotatedKey, run: getRotation },
  { name: "listAbandonedKeys", needs: ["keys.read"], run: (actor) => listAbandonedKeys(actor, "live") },
  { ...reading, name: "listRotations", run: listRotations },
  { ...reading, name: "getSchedule", run: getSchedule },
  { ...reading, name: "listDestinations", run: listDestinations },
  {
    ...managing,
    name: "setSchedule",
    target: liveKey,
    run: (actor, id) => setSchedule(actor, id, { schedule: "off" }),
  },
  { ...managing, name: "deliverNewKey", target: liveKey, run: deliverNewKey, endsIn: "conflict" },
  {
    ...managing,
    name: "addDestination",
    target: liveKey,
    run: (actor, id) => addDestination(actor, id, {}),
    endsIn: "invalid_request",
  },
  {
    ...managing,
    name: "updateDestination",
    run: (actor, id) => updateDestination(actor, id, {}),
    endsIn: "invalid_request",
  },
  { ...managing, name: "checkDestination", run: checkDestination, endsIn: "conflict" },
  { ...managing, name: "resumeDestination", run: resumeDestination },
  { ...managing, name: "removeDestination", run: removeDestination },
];
