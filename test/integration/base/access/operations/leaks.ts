import { db } from "@/lib/base/db/client";
import { resolveLeak, revokeLeakedKey } from "@/lib/features/leaks/incidents/handle-leak";
import { getLeak, listLeaks } from "@/lib/features/leaks/incidents/read-leaks";
import { respondToLeak } from "@/lib/features/leaks/incidents/respond-to-leak";
import { listLeakSources } from "@/lib/features/leaks/scanning/source-status";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { makeKey } from "@/test/support/fixtures";
import type { Operation } from "../operation";

async function leak(workspace) {
  const { id, secret } = await makeKey(workspace);
  await respondToLeak(sha256Hex(secret), { source: "github", foundBy: "scan", title: "example/repo" });
  return (await db().leak.findUniqueOrThrow({ where: { keyId: id } })).id;
}

export const operations: Operation[] = [
  {
    name: "listLeaks",
    needs: ["leaks.read"],
    target: leak,
    lists: true,
    liveOnly: true,
    run: (actor) => listLeaks(actor),
  },
  { name: "getLeak", needs: ["leaks.read"], target: leak, liveOnly: true, run: getLeak },
  { name: "listLeakSources", needs: ["leaks.read"], run: listLeakSources },
  { name: "revokeLeakedKey", needs: ["keys.revoke"], target: leak, liveOnly: true, run: revokeLeakedKey },
  { name: "resolveLeak", needs: ["leaks.manage"], target: leak, run: resolveLeak },
];
