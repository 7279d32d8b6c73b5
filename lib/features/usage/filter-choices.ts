import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { objectId, type Mode } from "@/lib/base/input/fields";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { inScope, type UsageScope } from "./storage/filter-sql";
import {
  OTHER_DOMAINS,
  OTHER_TAGS,
  smallestShape,
  WIDTHS_IN_MINUTES,
  type Dimension,
} from "./storage/layout";
import { scopeOf } from "./usage-scope";
import { Prisma } from "@/lib/base/db/generated/client";

const MAX_CHOICES = 100;
const [WIDEST] = WIDTHS_IN_MINUTES;

interface Choice {
  value: string;
  label: string;
}

export type FilterChoices = Record<"keys" | "projects" | "endpoints" | "domains" | "tags", Choice[]>;

/**
 * The busiest values of roughly the last month. Only the ranking matters, so it reads the coarsest rollups, even where
 * they reach past that month.
 */
async function busiest(scope: UsageScope, dimension: Exclude<Dimension, "outcome">): Promise<string[]> {
  const since = new Date(Date.now() - 2 * WIDEST * MINUTE_MS);
  const column = Prisma.raw(dimension);
  const rows = await db().$queryRaw<{ value: string }[]>`
    SELECT ${column} AS value FROM (
      SELECT ${column}, requests FROM ${Prisma.raw(dimension === "tag" ? "usage_tag_rollups" : "usage_rollups")}
      WHERE ${inScope(scope)} AND shape = ${smallestShape([dimension])} AND minutes = ${WIDEST} AND start >= ${since} AND metered
      UNION ALL
      SELECT ${column}, requests FROM usage_buckets WHERE ${inScope(scope)} AND metered
    ) counted GROUP BY 1 ORDER BY sum(requests) DESC LIMIT ${MAX_CHOICES}`;
  return rows.map(({ value }) => value).filter((value) => !["", OTHER_DOMAINS, OTHER_TAGS].includes(value));
}

const sorted = (choices: Choice[]): Choice[] => choices.sort((a, b) => a.label.localeCompare(b.label, "en"));
const plain = (values: string[]): Choice[] => sorted(values.map((value) => ({ value, label: value })));

/** What the filters offer: every project, and the busiest keys, endpoints, domains and tags, with `chosenKeyId` among them. */
export async function readFilterChoices(
  actor: Actor,
  mode: Mode,
  chosenKeyId?: string,
): Promise<FilterChoices> {
  authorize(actor, "usage.read");
  const scope = scopeOf(actor, mode);
  const select = { id: true, name: true };
  const [keyIds, endpoints, domains, tags, projects] = await Promise.all([
    busiest(scope, "key_id"),
    busiest(scope, "endpoint"),
    busiest(scope, "domain"),
    busiest(scope, "tag"),
    db().project.findMany({ where: { workspaceId: scope.workspaceId, deletedAt: null }, select }),
  ]);
  if (chosenKeyId && objectId.safeParse(chosenKeyId).success) keyIds.push(chosenKeyId);
  const keys = await db().apiKey.findMany({ where: { ...scope, id: { in: keyIds } }, select });
  return {
    // A replacement has the name of the key that it replaces.
    keys: sorted(keys.map(({ id, name }) => ({ value: id, label: `${name} (${id})` }))),
    projects: sorted(projects.map(({ id, name }) => ({ value: id, label: name }))),
    endpoints: plain(endpoints),
    domains: plain(domains),
    tags: plain(tags),
  };
}
