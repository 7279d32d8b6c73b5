import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { oneOf } from "@/lib/base/input/fields";
import { pagingFields } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import type { Dimension } from "./storage/layout";
import { sumsSql } from "./storage/sum-usage";
import { askUsage } from "./usage-input";

export const GROUPINGS = ["key", "project", "endpoint", "outcome", "domain", "tag"] as const;
export type Grouping = (typeof GROUPINGS)[number];

const SORTS = ["credits", "requests", "errors"] as const;

export const breakdownFields = {
  by: oneOf(GROUPINGS).default("key"),
  sort: oneOf(SORTS).default("credits"),
  limit: pagingFields.limit,
};

const groupSchema = z.object({
  id: z
    .string()
    .describe(
      "The key's or project's id, or the endpoint, outcome, domain or tag. Empty for no domain or tag.",
    ),
  name: z.string(),
  requests: z.int(),
  credits: z.int(),
  errors: z.int(),
  refunded: z.int(),
});

export const breakdownSchema = z.object({
  by: z.enum(GROUPINGS),
  sort: z.enum(SORTS),
  data: z.array(groupSchema).describe("The largest groups, largest first."),
  groups: z.int().describe("How many groups there are in all."),
});

export type UsageGroup = z.output<typeof groupSchema>;
export type Breakdown = z.output<typeof breakdownSchema>;

const KEYS = "JOIN api_keys k ON k.id = key_id";

const SOURCES: Record<Grouping, { dimension: Dimension; naming: string; joins?: string }> = {
  key: { dimension: "key_id", naming: "k.id, k.name", joins: KEYS },
  project: {
    dimension: "key_id",
    naming: "p.id, p.name",
    joins: `${KEYS} JOIN projects p ON p.id = k.project_id`,
  },
  endpoint: { dimension: "endpoint", naming: "endpoint AS id, endpoint AS name" },
  outcome: { dimension: "outcome", naming: "outcome AS id, outcome AS name" },
  domain: { dimension: "domain", naming: "domain AS id, domain AS name" },
  tag: { dimension: "tag", naming: "tag AS id, tag AS name" },
};

/** Takes the input of `readUsage`, and `by`, `sort` and `limit`. */
export async function breakDownUsage(actor: Actor, input: Record<string, unknown> = {}): Promise<Breakdown> {
  const { by, sort, limit, ...rest } = input;
  const { range, ...question } = askUsage(actor, rest);
  const asked = parseInput(z.object(breakdownFields), { by, sort, limit });
  const { dimension, naming, joins = "" } = SOURCES[asked.by];
  const rows = await db().$queryRaw<(UsageGroup & { groups: number })[]>`
    SELECT ${Prisma.raw(naming)}, sum(requests) AS requests, sum(credits) AS credits, sum(errors) AS errors,
      sum(refunded) AS refunded, count(*) OVER ()::int AS groups
    FROM (${sumsSql({ ...question, edges: [range.from, range.to], by: [dimension] })}) sums ${Prisma.raw(joins)}
    GROUP BY 1, 2 ORDER BY ${Prisma.raw(asked.sort)} DESC, requests DESC, 1 LIMIT ${asked.limit}`;
  return {
    by: asked.by,
    sort: asked.sort,
    data: rows.map((row) => groupSchema.parse(row)),
    groups: rows[0]?.groups ?? 0,
  };
}
