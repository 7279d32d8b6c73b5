import { db } from "@/lib/base/db/client";
import { createKey } from "@/lib/features/keys/create-key";
import { readDisabledState, requestRevocation } from "@/lib/features/keys/request-revocation";
import {
  disableFamilyOfLeak,
  enableKeysFromNewAddresses,
  undoLeakChange,
} from "@/lib/features/leaks/incidents/clean-up-leak";
import {
  disableDescendants,
  getDescendants,
  revokeKeyAndDisableDescendants,
} from "@/lib/features/workspaces/key-family";
import { disableKeysOfFormerMembers, getKeysOfMember } from "@/lib/features/workspaces/keys-left-behind";
import { updateWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { actorOf, leak } from "@/test/support/authority";
import { makeKey, makeMember } from "@/test/support/fixtures";
import { memberIdOf } from "@/test/support/people";
import type { Operation } from "../operation";

const keyBy = async (actor) =>
  (await createKey(actor, { name: "Matrix", mode: "live", scopes: ["scrape"] })).id;
const ofLiveKey = { target: ({ system }) => keyBy(system), liveOnly: true } as const;

async function leakWithChange(workspace) {
  const key = await makeKey(workspace);
  await updateWorkspace(actorOf(workspace, key), { name: key.id });
  return (await leak(workspace, key)).id;
}

async function undoRenaming(actor, leakId) {
  const { keyId } = await db().leak.findUniqueOrThrow({ where: { id: leakId } });
  const { id } = await db().auditEntry.findFirstOrThrow({ where: { actorId: keyId } });
  return undoLeakChange(actor, leakId, id);
}

export const operations: Operation[] = [
  { name: "getDescendants", needs: ["keys.read"], ...ofLiveKey, run: getDescendants },
  { name: "readDisabledState", needs: ["keys.read"], ...ofLiveKey, run: readDisabledState },
  { name: "disableDescendants", needs: ["keys.update_any"], ...ofLiveKey, run: disableDescendants },
  {
    name: "revokeKeyAndDisableDescendants",
    needs: ["keys.update_any", "keys.revoke"],
    ...ofLiveKey,
    run: revokeKeyAndDisableDescendants,
  },
  {
    name: "requestRevocation",
    needs: ["keys.update_own"],
    peopleOnly: true,
    target: (_workspace, { actor }) => keyBy(actor),
    run: requestRevocation,
  },
  {
    name: "getKeysOfMember",
    needs: ["members.manage"],
    target: async (workspace) => memberIdOf(await makeMember(workspace, "developer")),
    run: getKeysOfMember,
  },
  { name: "disableKeysOfFormerMembers", needs: ["members.manage"], run: disableKeysOfFormerMembers },
  { name: "disableFamilyOfLeak", needs: ["leaks.manage"], target: leakWithChange, run: disableFamilyOfLeak },
  {
    name: "enableKeysFromNewAddresses",
    needs: ["leaks.manage"],
    target: leakWithChange,
    run: enableKeysFromNewAddresses,
  },
  { name: "undoLeakChange", needs: ["leaks.manage"], target: leakWithChange, run: undoRenaming },
];
