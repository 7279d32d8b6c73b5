import { z } from "zod";
import { leakSettings, PUBLIC_SERVICES } from "@/lib/base/config/leaks";
import { FULL_JOURNAL_PAGE, journalRow, journalSince, lastSerial, type JournalRow } from "./pypi-journal";
import { readableRows } from "./readable-rows";
import { ServiceClient } from "./service-client";
import type { LeakSource, WorkItem } from "./source";
import { NotReady, notReadyIfMissing, Unreadable } from "./source-errors";

const ROWS_PER_BATCH = 2000;

interface Target {
  name: string;
  version: string;
  filename: string;
  serial: number;
}

const release = z.object({
  last_serial: z.number().optional(),
  // A file that is described badly must not cost the release's other files.
  urls: z.array(
    z
      .object({ filename: z.string(), url: z.string(), upload_time_iso_8601: z.string().nullish() })
      .nullable()
      .catch(null),
  ),
});

function client(signal: AbortSignal): ServiceClient {
  const baseUrl = leakSettings().PYPI_URL;
  const otherOrigins = baseUrl === PUBLIC_SERVICES.pypi ? ["https://files.pythonhosted.org"] : [];
  const windows = [
    { limit: 10, windowSeconds: 1 },
    { limit: 200, windowSeconds: 60 },
  ];
  return new ServiceClient(
    { name: "PyPI", baseUrl, otherOrigins, allowance: { name: "files", windows } },
    signal,
  );
}

/** Files count, not releases: a wheel may be added days after its release. */
function addedFile({ name, version, action, serial, publishedAt }: JournalRow): WorkItem<Target>[] {
  const filename = /^add \S+ file (.+)$/.exec(action)?.[1];
  if (!filename || version === null) return [];
  return [{ key: String(serial), label: filename, target: { name, version, filename, serial }, publishedAt }];
}

export const pypiSource: LeakSource<{ serial: number }, Target> = {
  name: "pypi",

  async *poll(stored, context) {
    const pypi = client(context.signal);
    if (!stored) {
      yield { cursor: { serial: await lastSerial(pypi) }, items: [] };
      return;
    }
    let { serial } = stored;
    let rows: unknown[];
    do {
      rows = await journalSince(pypi, serial);
      for (let start = 0; start < rows.length; start += ROWS_PER_BATCH) {
        const batch = await readableRows(rows.slice(start, start + ROWS_PER_BATCH), journalRow, context);
        serial = Math.max(serial, ...batch.map((row) => row.serial));
        yield { cursor: { serial }, items: batch.flatMap(addedFile) };
      }
    } while (rows.length >= FULL_JOURNAL_PAGE);
  },

  async scan({ name, version, filename, serial }, context) {
    const pypi = client(context.signal);
    const releasePath = `${encodeURIComponent(name)}/${encodeURIComponent(version)}`;
    const found = await pypi.json(`/pypi/${releasePath}/json`, release).catch(notReadyIfMissing);
    const file = found.urls.find((candidate) => candidate?.filename === filename);
    if (!file) {
      if ((found.last_serial ?? 0) < serial)
        throw new NotReady("PyPI's cache has not caught up with its journal.");
      throw new Unreadable("It was removed before it could be read.");
    }
    await context.inspect(await pypi.download(file.url).catch(notReadyIfMissing), {
      title: `${name} ${version}`,
      url: `${leakSettings().PYPI_URL}/project/${releasePath}/`,
      path: filename,
      publishedAt: file.upload_time_iso_8601,
    });
  },

  async check(signal) {
    await lastSerial(client(signal));
  },
};
