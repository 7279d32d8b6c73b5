import { Readable, type PassThrough } from "node:stream";
import { ZipFile } from "yazl";
import type { UserActor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { throttle } from "@/lib/base/db/throttle";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { getWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { EXPORT_FILES } from "./export-files";

const EXPORTS_AN_HOUR = { limit: 10, windowSeconds: 60 * 60, what: "exports of this workspace" };

function readMe(name: string): string {
  return [
    `Hypedata export of the workspace "${name}", begun ${new Date().toISOString()}`,
    "Times are in UTC. A .jsonl file holds one JSON object on each line. The files are read one after another, so a change made during the download may show in some and not in others.",
    EXPORT_FILES.map((file) => `${file.name.padEnd(24)}${file.description}`).join("\n"),
    "Secrets are left out: those of keys are not stored, and those of webhooks, Slack and secret stores are never shown again. The pages that a job or stream fetched can be downloaded from that job's page.\n",
  ].join("\n\n");
}

/** The workspace's data as a zip archive. It is written as it is read, so memory does not grow with the workspace. */
export async function exportWorkspace(actor: UserActor): Promise<AsyncIterable<Uint8Array>> {
  authorize(actor, "workspace.export");
  await throttle(actor.workspaceId, EXPORTS_AN_HOUR);
  const { id, name } = await getWorkspace(actor);
  await recordAudit(db(), actor, { action: "workspace.exported", targetId: id, targetName: name });

  const zip = new ZipFile();
  const archive = zip.outputStream as PassThrough;
  // A failure must break the download off. An archive that merely lacked a file would look complete.
  const fail = (error: Error): void => void archive.destroy(error);
  zip.on("error", fail);
  zip.addBuffer(Buffer.from(readMe(name)), "README.txt");
  for (const file of EXPORT_FILES) {
    const content = async function* (): AsyncGenerator<string> {
      yield* file.read(actor);
    };
    zip.addReadStreamLazy(file.name, (give) =>
      give(null, Readable.from(content(), { objectMode: false }).on("error", fail)),
    );
  }
  zip.end();
  // Whoever reads the archive gets its error. Without a listener, one that came before they began would end the process.
  return archive.on("error", () => undefined);
}
