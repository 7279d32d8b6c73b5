import { createJob, createStream } from "@/lib/features/batches/create-batch";
import { cancelJob, getJob, listJobs } from "@/lib/features/batches/manage-jobs";
import { exportResults, listResults } from "@/lib/features/batches/read-results";
import { checkResumable } from "@/lib/features/batches/streaming/open-stream";
import { makeKey } from "@/test/support/fixtures";
import type { Operation } from "../operation";

// Nothing here runs the queue or attaches a reader, so this is never fetched.
const INPUT = { urls: ["https://fixtures.hypedata.io/200"] };

async function stream(workspace, { mode }) {
  const { id: keyId } = await makeKey(workspace, { mode });
  const actor = {
    kind: "key",
    workspaceId: workspace.id,
    keyId,
    mode,
    scopes: ["stream"],
    ip: null,
  } as const;
  return (await createStream(actor, INPUT, "tr_1")).id;
}

export const operations: Operation[] = [
  { name: "createJob", needs: ["jobs.create"], run: (actor) => createJob(actor, INPUT, "tr_1") },
  { name: "createStream", needs: ["streams.open"], run: (actor) => createStream(actor, INPUT, "tr_1") },
  {
    name: "checkResumable",
    needs: ["streams.open"],
    target: stream,
    run: (actor, id) => checkResumable(actor, id, "0"),
  },
  { name: "listJobs", needs: ["jobs.read"], target: stream, lists: true, run: (actor) => listJobs(actor) },
  { name: "getJob", needs: ["jobs.read"], target: stream, run: getJob },
  { name: "listResults", needs: ["jobs.read"], target: stream, run: (actor, id) => listResults(actor, id) },
  {
    name: "exportResults",
    needs: ["jobs.read"],
    target: stream,
    run: (actor, id) => exportResults(actor, id, { format: "csv" }),
  },
  { name: "cancelJob", needs: ["jobs.cancel"], target: stream, run: cancelJob },
];
