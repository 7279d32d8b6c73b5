import { z } from "zod";
import { anyRows, readableRows } from "../readable-rows";
import type { Allowance } from "../request-limits";
import type { LeakSource, Place, WorkItem } from "../source";
import { isoSeconds, startingNow, windowStart, type TimeCursor } from "../time-window";
import { githubClient, missingGithubToken, PAGE_SIZE } from "./github-client";

/** GitHub lists the newest 3,000. */
const LAST_PAGE = 30;
const ITEMS_PER_BATCH = 1000;
const MAX_RAW_BYTES = 10 * 2 ** 20;
/** Raw files come from outside the API and its hourly limit. */
const RAW_FILES: Allowance = { name: "raw", windows: [{ limit: 10, windowSeconds: 1 }], pausedAlone: true };

interface Target {
  rawUrl: string;
  size: number;
  place: Place;
}

const gist = z.object({
  id: z.string(),
  html_url: z.string(),
  description: z.string().nullish(),
  updated_at: z.string(),
  truncated: z.boolean().optional(),
  files: z.record(
    z.string(),
    z
      .object({ raw_url: z.string(), size: z.number().catch(0) })
      .nullable()
      .catch(null),
  ),
});

export const gistsSource: LeakSource<TimeCursor, Target> = {
  name: "gists",
  missingSetting: missingGithubToken,

  async *poll(stored, context) {
    const cursor = stored ?? startingNow();
    if (!stored) yield { cursor, items: [] };
    const now = Date.now();
    for (let page = 1; page <= LAST_PAGE; page++) {
      const query = { since: isoSeconds(windowStart(cursor)), per_page: PAGE_SIZE, page };
      const { content: rows, hasNext } = await githubClient(context.signal).page("/gists/public", anyRows, {
        query,
      });
      const items: WorkItem<Target>[] = [];
      for (const { id, html_url, description, updated_at, truncated, files } of await readableRows(
        rows,
        gist,
        context,
      )) {
        const place = {
          title: `Gist ${id}`,
          url: html_url,
          diffUrl: `${html_url}/revisions`,
          publishedAt: updated_at,
        };
        if (description) await context.inspect(description, place);
        if (truncated)
          await context.noteUnread(html_url, "The gist has more than the 300 files that GitHub lists.");
        for (const [path, file] of Object.entries(files)) {
          const label = `${id}/${path}`;
          if (!file) {
            await context.noteUnread(label, "GitHub listed the file without an address.");
            continue;
          }
          const { raw_url: rawUrl, size } = file;
          // A raw address names one revision, so a key is found even if a later edit has removed it.
          const target = { rawUrl, size, place: { ...place, path } };
          items.push({ key: `${id} ${updated_at} ${rawUrl}`, label, target, publishedAt: updated_at });
        }
        if (items.length >= ITEMS_PER_BATCH) yield { cursor, items: items.splice(0) };
      }
      yield { cursor, items };
      if (page === LAST_PAGE)
        context.notePartial("More gists changed since the last poll than GitHub lists.");
      if (!hasNext) break;
    }
    yield { cursor: { ...cursor, readUntil: now }, items: [] };
  },

  async scan({ rawUrl, size, place }, context) {
    if (size > MAX_RAW_BYTES) context.notePartial("GitHub serves only the first 10 MB of a gist's file.");
    await context.inspect(
      await githubClient(context.signal).download(rawUrl, { allowance: RAW_FILES }),
      place,
    );
  },

  async check(signal) {
    await githubClient(signal).json("/gists/public", anyRows, { query: { per_page: 1 } });
  },
};
