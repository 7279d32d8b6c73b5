import { z } from "zod";
import { HOUR_MS } from "@/lib/base/time/durations";
import { anyRows, readableRows } from "../readable-rows";
import type { LeakSource, WorkItem } from "../source";
import { NotReady } from "../source-errors";
import { feedClient, requestsThisCycle } from "./npm-client";
import { queueNewVersions, revisionNumber, scanVersion, type Change, type NpmTarget } from "./scan-package";

const PAGE_SIZE = 1000;
/** A change names no version, so every version this much older than the last news is a candidate. */
const RECENT_MS = 48 * HOUR_MS;
const STALLED_MS = 2 * HOUR_MS;
/** One for the package's document and one for its tarball. */
const REQUESTS_PER_CHANGE = 2;

interface Cursor {
  seq: number;
  /** When the feed last had news and we read it to its end. */
  movedAt: number;
}

const feedHead = z.object({ update_seq: z.coerce.number() });
const feedPage = z.object({ last_seq: z.coerce.number(), results: anyRows });
const feedRow = z.object({
  id: z.string().min(1),
  deleted: z.boolean().catch(false),
  changes: z.array(z.object({ rev: z.string() })).catch([]),
});

function changeItem({ id: name, changes }: z.output<typeof feedRow>, since: number): WorkItem<Change> {
  const target = { kind: "change", name, revision: revisionNumber(changes[0]?.rev), since } as const;
  return { key: `package ${name}`, label: name, target, recurs: true };
}

export const npmSource: LeakSource<Cursor, NpmTarget> = {
  name: "npm",
  bulky: true,

  async *poll(stored, context) {
    const feed = feedClient(context.signal);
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
      const items = (await readableRows(page.results, feedRow, context))
        .filter((change) => !change.deleted && !change.id.startsWith("_design/"))
        .map((change) => changeItem(change, stored.movedAt - RECENT_MS));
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

  merge: (waiting, listed) =>
    waiting.kind === "change" && listed.kind === "change"
      ? { ...listed, since: Math.min(waiting.since, listed.since) }
      : listed,

  budget: async () => ({
    items: Math.ceil((await requestsThisCycle()) / REQUESTS_PER_CHANGE),
    setting: "the request budget (NPM_REQUEST_BUDGET)",
  }),

  scan: (target, context) =>
    target.kind === "change" ? queueNewVersions(target, context) : scanVersion(target, context),

  async check(signal) {
    await feedClient(signal).json("/registry/", feedHead);
  },
};
