import { z } from "zod";
import { ConfigError } from "@/lib/base/config/define-settings";
import { leakSettings } from "@/lib/base/config/leaks";
import type { NpmAddresses } from "@/lib/base/config/npm-addresses";
import { HOUR_MS } from "@/lib/base/time/durations";
import { CYCLE_SECONDS } from "./request-limits";
import { ServiceClient } from "./service-client";
import type { LeakSource, ScanContext, WorkItem } from "./source";
import { NotReady, notReadyIfMissing } from "./source-errors";

const PAGE_SIZE = 1000;
/** A change names no version, so every version this much older than the last news is a candidate. */
const RECENT_MS = 48 * HOUR_MS;
const STALLED_MS = 2 * HOUR_MS;

interface Cursor {
  seq: number;
  /** When the feed last had news and we read it to its end. */
  movedAt: number;
}

type Change = { kind: "change"; name: string; revision: number; since: number };
type Version = { kind: "version"; name: string; version: string; tarball: string; publishedAt?: string };
type Target = Change | Version;

const feedHead = z.object({ update_seq: z.coerce.number() });
const feedPage = z.object({
  last_seq: z.coerce.number(),
  results: z.array(
    z.object({
      seq: z.coerce.number(),
      id: z.string(),
      deleted: z.boolean().optional(),
      changes: z.array(z.object({ rev: z.string() })).default([]),
    }),
  ),
});
const packageDocument = z.object({
  _rev: z.string().optional(),
  time: z.record(z.string(), z.unknown()).default({}),
  versions: z
    .record(
      z.string(),
      z
        .object({ dist: z.object({ tarball: z.string() }) })
        .nullable()
        .catch(null),
    )
    .default({}),
});

function addresses(): NpmAddresses {
  const { npm } = leakSettings();
  if (!npm) throw new ConfigError("LEAK_SOURCES does not name npm");
  return npm;
}

function client(host: "feed" | "registry", signal: AbortSignal): ServiceClient {
  // The feed has an allowance of its own, so that downloads cannot starve it.
  const limit = host === "feed" ? 100 : leakSettings().NPM_REQUEST_BUDGET;
  const windows = [
    { limit: 20, windowSeconds: 1 },
    { limit, windowSeconds: CYCLE_SECONDS },
  ];
  return new ServiceClient(
    { name: "npm", baseUrl: addresses()[host], allowance: { name: host, windows } },
    signal,
  );
}

/** The count that leads a revision such as `12-a87e…`. */
function revisionNumber(revision: string | undefined): number {
  return Number.parseInt(revision ?? "", 10) || 0;
}

async function queueNewVersions(
  { name, revision, since }: Change,
  context: ScanContext<Target>,
): Promise<void> {
  const document = await client("registry", context.signal)
    .json(`/${encodeURIComponent(name).replace(/^%40/, "@").replace("%2F", "%2f")}`, packageDocument)
    .catch(notReadyIfMissing);
  const items: WorkItem<Version>[] = [];
  for (const [version, manifest] of Object.entries(document.versions)) {
    const time = document.time[version];
    const publishedAt = typeof time === "string" ? time : undefined;
    if (publishedAt && Date.parse(publishedAt) < since) continue;
    if (!manifest) {
      context.notePartial("A version names no tarball.");
      continue;
    }
    const target = { kind: "version", name, version, tarball: manifest.dist.tarball, publishedAt } as const;
    items.push({ key: `${name}@${version}`, label: `${name}@${version}`, target });
  }
  await context.queue(items);
  if (document._rev && revisionNumber(document._rev) < revision) {
    throw new NotReady("The registry has not caught up with its feed.");
  }
}

async function scanVersion(target: Version, context: ScanContext<Target>): Promise<void> {
  const { name, version, tarball, publishedAt } = target;
  const { website } = addresses();
  await context.inspect(await client("registry", context.signal).download(tarball).catch(notReadyIfMissing), {
    title: `${name} ${version}`,
    url: website ? `${website}/package/${name}/v/${version}` : tarball,
    path: tarball.split("/").at(-1),
    publishedAt,
  });
}

export const npmSource: LeakSource<Cursor, Target> = {
  name: "npm",
  bulky: true,

  async *poll(stored, context) {
    const feed = client("feed", context.signal);
    if (!stored) {
      const head = await feed.json("/registry/", feedHead);
      yield { cursor: { seq: head.update_seq, movedAt: Date.now() }, items: [] };
      return;
    }
    let { seq } = stored;
    for (;;) {
      const page = await feed.json("/registry/_changes", feedPage, {
        query: { since: seq, limit: PAGE_SIZE },
      });
      if (page.results.length === 0 || page.last_seq <= seq) break;
      seq = page.last_seq;
      const items = page.results
        .filter((change) => !change.deleted && !change.id.startsWith("_design/"))
        .map(({ id, seq, changes }): WorkItem<Change> => {
          const revision = revisionNumber(changes[0]?.rev);
          const target = { kind: "change", name: id, revision, since: stored.movedAt - RECENT_MS } as const;
          return { key: `change ${id} ${seq} ${revision}`, label: id, target };
        });
      yield { cursor: { ...stored, seq }, items };
    }
    if (seq > stored.seq) {
      yield { cursor: { seq, movedAt: Date.now() }, items: [] };
      return;
    }
    const head = await feed.json("/registry/", feedHead);
    if (head.update_seq < seq) {
      context.notePartial("npm's feed was renumbered. What was published around that time may be unread.");
      yield { cursor: { ...stored, seq: head.update_seq }, items: [] };
    } else if (Date.now() - stored.movedAt > STALLED_MS) {
      throw new NotReady("npm's feed has had no news for over two hours, and may have stalled.");
    }
  },

  scan: (target, context) =>
    target.kind === "change" ? queueNewVersions(target, context) : scanVersion(target, context),

  async check(signal) {
    await client("feed", signal).json("/registry/", feedHead);
  },
};
