import { z } from "zod";
import { leakSettings, PUBLIC_SERVICES } from "@/lib/base/config/leaks";
import { anyRows, readableRows } from "./readable-rows";
import { ServiceClient } from "./service-client";
import type { LeakSource, WorkItem } from "./source";
import { hasStatus, NotReady } from "./source-errors";
import { isoSeconds, startingNow, windowStart, type TimeCursor } from "./time-window";

/** RubyGems allows seven days, but a shorter window stays far below its last page. */
const WINDOW_MS = 24 * 3600_000;
/** A later page redirects to the first. */
const LAST_PAGE = 1000;

const gemVersion = z.object({
  name: z.string(),
  version: z.string().optional(),
  number: z.string().optional(),
  platform: z.string().nullish(),
  gem_uri: z.string().nullish(),
  yanked: z.boolean().nullish(),
  version_created_at: z.string().nullish(),
  created_at: z.string().nullish(),
});
type GemVersion = z.output<typeof gemVersion>;

function client(signal: AbortSignal): ServiceClient {
  // Half of the ten a second that RubyGems allows, as two of our windows can fall within one of theirs.
  const allowance = { name: "all", windows: [{ limit: 5, windowSeconds: 1 }] };
  return new ServiceClient({ name: "RubyGems", baseUrl: leakSettings().RUBYGEMS_URL, allowance }, signal);
}

function listVersions(rubygems: ServiceClient, from: number, to: number, page: number): Promise<unknown[]> {
  const query = { from: isoSeconds(from), to: isoSeconds(to), page };
  return rubygems.json("/api/v1/timeframe_versions.json", anyRows, { query });
}

function versionSlug({ number, version, platform }: GemVersion): string {
  return `${number ?? version}${platform && platform !== "ruby" ? `-${platform}` : ""}`;
}

function workItem(gem: GemVersion): WorkItem<GemVersion> {
  const label = `${gem.name} ${versionSlug(gem)}`;
  return { key: label, label, target: gem, publishedAt: gem.version_created_at ?? gem.created_at };
}

export const rubygemsSource: LeakSource<TimeCursor, GemVersion> = {
  name: "rubygems",

  async *poll(stored, context) {
    const rubygems = client(context.signal);
    let cursor = stored ?? startingNow();
    if (!stored) yield { cursor, items: [] };
    const end = Date.now();
    do {
      const from = windowStart(cursor);
      const to = Math.min(from + WINDOW_MS, end);
      for (let page = 1; page <= LAST_PAGE; page++) {
        // Times are sent in whole seconds, so the end is rounded up.
        const rows = await listVersions(rubygems, from, to + 999, page);
        if (rows.length === 0) break;
        yield { cursor, items: (await readableRows(rows, gemVersion, context)).map(workItem) };
        if (page === LAST_PAGE) context.notePartial("More gems came out in a day than RubyGems will list.");
      }
      cursor = { ...cursor, readUntil: to };
      yield { cursor, items: [] };
    } while (cursor.readUntil < end);
  },

  async scan(gem, context) {
    const baseUrl = leakSettings().RUBYGEMS_URL;
    const [name, slug] = [gem.name, versionSlug(gem)].map(encodeURIComponent);
    const path = `${name}-${slug}.gem`;
    const file = await client(context.signal)
      .download(gem.gem_uri ?? `/gems/${path}`)
      .catch((error: unknown) => {
        // The store behind RubyGems answers 403 for a file that it does not have.
        if (!hasStatus(error, 403, 404)) throw error;
        if (!gem.yanked) throw new NotReady("It was announced but is not there.");
        context.notePartial("It was yanked before it could be read.");
      });
    if (!file) return;
    await context.inspect(file, {
      title: `${gem.name} ${versionSlug(gem)}`,
      url: `${baseUrl}/gems/${name}/versions/${slug}`,
      // The diff that rubygems.org itself links to.
      diffUrl:
        baseUrl === PUBLIC_SERVICES.rubygems ? `https://my.diffend.io/gems/${name}/prev/${slug}` : null,
      path,
      publishedAt: gem.version_created_at ?? gem.created_at,
    });
  },

  async check(signal) {
    await listVersions(client(signal), Date.now() - 60_000, Date.now(), 1);
  },
};
