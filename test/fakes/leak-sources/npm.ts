import { json, startFakeService } from "./fake-service";

const FEED_PARAMETERS = ["since", "limit", "descending", "doc_ids", "last-event-id"];

/** The registry and its replication feed. */
export async function startFakeNpm() {
  /** `lagging` keeps the registry at the documents it had, while the feed moves on. */
  const state = { seq: 1000, lagging: false, afterServing: undefined };
  const [documents, served, tarballs, changes] = [new Map(), new Map(), new Map(), new Map()];

  function feed({ query }) {
    if ([...query.keys()].some((name) => !FEED_PARAMETERS.includes(name)))
      return json({ error: "bad_request" }, 400);
    const since = Number(query.get("since"));
    const results = [...changes.values()]
      .filter(({ seq }) => seq > since)
      .slice(0, Number(query.get("limit") ?? 1000));
    return json({ results, last_seq: results.at(-1)?.seq ?? since });
  }

  const service = await startFakeService([
    [/^\/registry\/$/, () => json({ db_name: "registry", update_seq: state.seq })],
    [/^\/registry\/_changes$/, feed],
    [/^(\/.+\.tgz)$/, (_, path) => (tarballs.has(path) ? { body: tarballs.get(path) } : undefined)],
    [
      /^\/([^/]+)$/,
      async (_, name) => {
        if (!state.lagging) served.set(name, documents.get(name));
        const reply = served.get(name) && json(served.get(name));
        await state.afterServing?.();
        return reply;
      },
    ],
  ]);

  /** Sequence numbers have holes, and a package is listed only at its latest change. */
  function announce(id, fields) {
    state.seq += 7;
    changes.delete(id);
    changes.set(id, { seq: state.seq, id, ...fields });
  }

  return {
    ...service,
    state,
    settings: { NPM_REGISTRY_URL: service.url, NPM_REPLICATE_URL: service.url },

    publish(name, version, tarball, { at = new Date(), origin = service.url } = {}) {
      const before = documents.get(name) ?? { _rev: "0-0", time: {}, versions: {} };
      const path = `/${name}/-/${name.split("/").at(-1)}-${version}.tgz`;
      const _rev = `${Number.parseInt(before._rev) + 1}-abc`;
      tarballs.set(path, tarball);
      documents.set(name, {
        name,
        _rev,
        "dist-tags": { latest: version },
        time: { ...before.time, modified: at, [version]: at },
        versions: { ...before.versions, [version]: { dist: { tarball: origin + path } } },
      });
      announce(name, { changes: [{ rev: _rev }] });
      return origin + path;
    },

    unpublish(name) {
      documents.delete(name);
      announce(name, { deleted: true, changes: [{ rev: "99-abc" }] });
    },

    renumber(seq) {
      changes.clear();
      state.seq = seq;
    },
  };
}
