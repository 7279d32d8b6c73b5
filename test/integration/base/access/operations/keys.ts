import { transaction } from "@/lib/base/db/client";
import { claimKey } from "@/lib/features/keys/claim-key";
import { createKey } from "@/lib/features/keys/create-key";
import { createReplacement } from "@/lib/features/keys/create-replacement";
import { loadKey } from "@/lib/features/keys/load-key";
import { countKeys, getKey, listKeys } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { countRequestsInLastHour, readKeyTraffic } from "@/lib/features/usage/key-traffic";
import { listRecentRequests } from "@/lib/features/usage/recent-requests";
import type { Operation } from "../operation";

const create = (actor, scopes = ["scrape"], mode = actor.mode ?? "live") =>
  createKey(actor, { name: "Matrix", mode, scopes });
const key = async ({ system }, { mode }) => (await create(system, ["scrape"], mode)).id;
const liveKey = (workspace) => key(workspace, { mode: "live" });
const ownKey = async (_workspace, { actor }) => (await create(actor)).id;

async function unclaimedKey(workspace, caller) {
  const id = await key(workspace, caller);
  const { system } = workspace;
  return transaction(async (tx) => (await createReplacement(tx, system, await loadKey(tx, system, id))).id);
}

const rename = (actor, id) => updateKey(actor, id, { name: "Renamed" });

export const operations: Operation[] = [
  {
    name: "listKeys",
    needs: ["keys.read"],
    target: liveKey,
    lists: true,
    liveOnly: true,
    run: (actor) => listKeys(actor),
  },
  { name: "getKey", needs: ["keys.read"], target: liveKey, liveOnly: true, run: getKey },
  { name: "countKeys", needs: ["keys.read"], run: countKeys },
  { name: "createKey", needs: ["keys.create"], run: (actor) => create(actor) },
  {
    name: "createKey with admin",
    needs: ["keys.create", "keys.grant_admin"],
    run: (actor) => create(actor, ["admin"]),
  },
  { name: "updateKey of one's own", needs: ["keys.update_own"], target: ownKey, run: rename },
  { name: "updateKey of another's", needs: ["keys.update_own", "keys.update_any"], target: key, run: rename },
  {
    name: "updateKey to add admin",
    needs: ["keys.update_own", "keys.grant_admin"],
    target: ownKey,
    run: (actor, id) => updateKey(actor, id, { scopes: ["admin"] }),
  },
  { name: "revokeKey", needs: ["keys.revoke"], target: key, run: revokeKey },
  {
    name: "revokeKey of a live key",
    needs: ["keys.revoke"],
    target: liveKey,
    liveOnly: true,
    run: revokeKey,
  },
  { name: "rotateKey", needs: ["keys.rotate"], target: key, run: rotateKey },
  { name: "claimKey", needs: ["keys.claim"], target: unclaimedKey, run: claimKey },

  {
    name: "readKeyTraffic",
    needs: ["usage.read"],
    run: (actor) =>
      readKeyTraffic(actor, { keyIds: ["key_matrix"], mode: "live", stepMinutes: 15, steps: 1 }),
  },
  {
    name: "countRequestsInLastHour",
    needs: ["usage.read"],
    run: (actor) => countRequestsInLastHour(actor, "key_matrix"),
  },
  {
    name: "listRecentRequests",
    needs: ["requests.read"],
    run: (actor) => listRecentRequests(actor, "key_matrix"),
  },
];
