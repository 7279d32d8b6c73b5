import { changeKeys } from "@/lib/features/bulk-keys/change-keys";
import { countRecentRequestsOfEach } from "@/lib/features/bulk-keys/count-recent-requests";
import { createKey } from "@/lib/features/keys/create-key";
import { duplicateKey } from "@/lib/features/keys/duplicate-key";
import { getKeyRules } from "@/lib/features/keys/key-rules";
import { exportKeys } from "@/lib/features/keys/list/export-keys";
import { countMatchingKeys, listKeyCreators } from "@/lib/features/keys/read-keys";
import { replayChange } from "@/lib/features/replay/replay-change";
import { updateKeyRules } from "@/lib/features/workspaces/update-key-rules";
import { readCsv } from "@/test/support/usage";
import type { Operation } from "../operation";

const key = async ({ system }, { mode }) =>
  (await createKey(system, { name: "Matrix", mode, scopes: ["scrape"] })).id;
const liveKey = (workspace) => key(workspace, { mode: "live" });
const change = (action) => (actor, id) => changeKeys(actor, { ids: [id], action });

export const operations: Operation[] = [
  {
    name: "replayChange",
    needs: ["keys.read"],
    target: liveKey,
    liveOnly: true,
    run: (actor, id) => replayChange(actor, id, { scopes: ["serp"] }),
  },
  { name: "duplicateKey", needs: ["keys.create"], target: key, run: duplicateKey },
  {
    name: "changeKeys to disable",
    needs: ["keys.update_own", "keys.update_any"],
    target: key,
    run: change("disable"),
  },
  {
    name: "changeKeys to revoke",
    needs: ["keys.update_own", "keys.revoke"],
    target: liveKey,
    liveOnly: true,
    run: change("revoke"),
  },
  {
    name: "exportKeys",
    needs: ["keys.read"],
    target: liveKey,
    lists: true,
    liveOnly: true,
    run: (actor) => readCsv(exportKeys(actor)),
  },
  { name: "countMatchingKeys", needs: ["keys.read"], run: (actor) => countMatchingKeys(actor, {}) },
  { name: "listKeyCreators", needs: ["keys.read"], run: listKeyCreators },
  {
    name: "countRecentRequestsOfEach",
    needs: ["usage.read"],
    run: (actor) => countRecentRequestsOfEach(actor, ["key_matrix"]),
  },
  { name: "getKeyRules", needs: ["workspace.read"], run: getKeyRules },
  {
    name: "updateKeyRules",
    needs: ["workspace.update"],
    run: (actor) => updateKeyRules(actor, { max_lifetime_days: null }),
  },
];
