import type { Tx } from "@/lib/base/db/client";
import type { Leak } from "@/lib/base/db/generated/client";
import { sha256Hex } from "@/lib/base/secrets/digest";
import type { Place } from "../sources/source";
import type { SightingSource } from "./source-labels";
import { storableText, storableTime, storableUrl } from "./storable-place";

export const FOUND_BY = ["scan", "partner_alert", "report"] as const;
/** Whoever holds a key can report it from any number of addresses. */
export const MAX_SIGHTINGS = 100;

export interface Origin {
  source: SightingSource;
  foundBy: (typeof FOUND_BY)[number];
}

export interface Sighting extends Origin, Place {
  line?: number | null;
  /** The masked text around the key. */
  context?: string | null;
}

const MASKED_KEY = /(hd_(?:live|test)_)([\w-]{6})(?=…|\.\.\.)/g;

/** A key that stands beside this one may be another workspace's, so even its id is taken out. */
function withoutOtherKeys(text: string | null, keyId: string): string | null {
  return (
    text &&
    text.replace(MASKED_KEY, (masked, prefix: string, id: string) => (keyId.endsWith(id) ? masked : prefix))
  );
}

/** Records a place, once. The caller has locked the incident's key. */
export async function addSighting(
  tx: Tx,
  leak: Pick<Leak, "id" | "keyId">,
  sighting: Sighting,
): Promise<void> {
  const position = (await tx.leakSighting.count({ where: { leakId: leak.id } })) + 1;
  if (position > MAX_SIGHTINGS) return;
  const text = (given?: string | null): string | null =>
    withoutOtherKeys(given ? storableText(given) : null, leak.keyId);
  const link = (given?: string | null): string | null => withoutOtherKeys(storableUrl(given), leak.keyId);
  const { source, foundBy, line } = sighting;
  const place = { source, sourceUrl: link(sighting.url), path: text(sighting.path) };
  await tx.leakSighting.createMany({
    skipDuplicates: true,
    data: {
      ...place,
      leakId: leak.id,
      placeDigest: sha256Hex(JSON.stringify([source, place.sourceUrl, place.path])),
      position,
      foundBy,
      title: text(sighting.title),
      diffUrl: link(sighting.diffUrl),
      line: line && line < 2 ** 31 ? line : null,
      context: text(sighting.context),
      publishedAt: storableTime(sighting.publishedAt),
    },
  });
}
