import { z } from "zod";
import type { ScanContext, WorkItem } from "../source";
import { NotReady, notReadyIfMissing } from "../source-errors";
import { npmAddresses, registryClient } from "./npm-client";

/** A package has changed. The feed does not say how, so any version published after `since` may be new. */
export type Change = { kind: "change"; name: string; revision: number; since: number };
type Version = { kind: "version"; name: string; version: string; tarball: string; publishedAt?: string };
export type NpmTarget = Change | Version;

const anyFields = z.record(z.string(), z.unknown());
const packageDocument = z.object({
  _rev: z.string().optional().catch(undefined),
  time: anyFields.catch({}),
  "dist-tags": anyFields.catch({}),
  versions: anyFields.default({}),
});
const manifest = z.object({ dist: z.object({ tarball: z.string() }) });

/** The count that leads a revision such as `12-a87e…`. */
export function revisionNumber(revision: string | undefined): number {
  return Number.parseInt(revision ?? "", 10) || 0;
}

export async function queueNewVersions(
  { name, revision, since }: Change,
  context: ScanContext<NpmTarget>,
): Promise<void> {
  const document = await registryClient(context.signal)
    .json(`/${encodeURIComponent(name).replace(/^%40/, "@").replace("%2F", "%2f")}`, packageDocument)
    .catch(notReadyIfMissing);
  const tagged = new Set(Object.values(document["dist-tags"]));
  const items: WorkItem<Version>[] = [];
  for (const [version, fields] of Object.entries(document.versions)) {
    const time = document.time[version];
    const publishedAt = typeof time === "string" ? time : undefined;
    // A version that was held for review, or was private, keeps its old date when it becomes public.
    const isOld = Date.parse(publishedAt ?? "") < since;
    if (isOld && !tagged.has(version)) continue;
    const tarball = manifest.safeParse(fields).data?.dist.tarball;
    if (!tarball) {
      context.notePartial("A version names no tarball.");
      continue;
    }
    const target = { kind: "version", name, version, tarball, publishedAt } as const;
    items.push({ key: `${name}@${version}`, label: `${name}@${version}`, target, isOld });
  }
  await context.queue(items);
  if (document._rev && revisionNumber(document._rev) < revision) {
    throw new NotReady("The registry has not caught up with its feed.");
  }
}

export async function scanVersion(target: Version, context: ScanContext<NpmTarget>): Promise<void> {
  const { name, version, tarball, publishedAt } = target;
  const { website } = npmAddresses();
  await context.inspect(await registryClient(context.signal).download(tarball).catch(notReadyIfMissing), {
    title: `${name} ${version}`,
    url: website ? `${website}/package/${name}/v/${version}` : tarball,
    path: tarball.split("/").at(-1),
    publishedAt,
  });
}
