import { gzipSync } from "node:zlib";
import { tar, tgz } from "../../support/finder/archives";
import { json, startFakeService } from "./fake-service";

const PAGE_SIZE = 30;
const MAX_WINDOW_MS = 7 * 24 * 3600_000;

export async function startFakeRubygems() {
  const versions = [];
  const gems = new Map();

  function timeframe({ query }) {
    const [from, to] = [Date.parse(query.get("from")), Date.parse(query.get("to"))];
    if (!(to >= from && to - from <= MAX_WINDOW_MS))
      return json({ error: "the time range cannot exceed 7 days" }, 400);
    const page = Number(query.get("page") ?? 1);
    const within = versions.filter(({ created_at }) => created_at >= from && created_at <= to);
    return json(within.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE));
  }

  const service = await startFakeService([
    [/^\/api\/v1\/timeframe_versions\.json$/, timeframe],
    [/^\/gems\/(.+\.gem)$/, (_, file) => (gems.has(file) ? { body: gems.get(file) } : { status: 403 })],
  ]);

  return {
    ...service,
    settings: { RUBYGEMS_URL: service.url },

    /** A yanked version stays listed, and its file is gone. `files` may be a ready tarball. */
    async push(name, number, files, { platform = "ruby", yanked = false, at = new Date() } = {}) {
      const file = `${name}-${number}${platform === "ruby" ? "" : `-${platform}`}.gem`;
      if (!yanked)
        gems.set(
          file,
          await tar({
            "metadata.gz": gzipSync(`name: ${name}`),
            "data.tar.gz": Buffer.isBuffer(files) ? files : await tgz(files),
          }),
        );
      versions.push({
        name,
        number,
        version: number,
        platform,
        yanked,
        created_at: at,
        gem_uri: `${service.url}/gems/${file}`,
      });
    },
  };
}
