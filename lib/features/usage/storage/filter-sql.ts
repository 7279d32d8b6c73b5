import { Prisma } from "@/lib/base/db/generated/client";
import type { Mode } from "@/lib/base/input/fields";
import type { Dimension } from "./layout";

/** The outcome filter that stands for every error code. */
export const ANY_ERROR = "error";

/** Work in progress is not an error. */
export const IS_ERROR = Prisma.sql`outcome NOT IN ('ok', 'pending')`;

export interface UsageScope {
  workspaceId: string;
  mode: Mode;
}

export interface UsageFilters {
  key_id?: string | string[];
  project_id?: string;
  endpoint?: string;
  outcome?: string;
  domain?: string;
  tag?: string;
}

export function inScope({ workspaceId, mode }: UsageScope): Prisma.Sql {
  return Prisma.sql`workspace_id = ${workspaceId} AND mode = ${mode}::key_mode`;
}

export function allOf(conditions: (Prisma.Sql | false | "" | undefined)[]): Prisma.Sql {
  return Prisma.join([Prisma.sql`true`, ...conditions.filter(Boolean)], " AND ");
}

/** Fits buckets, rollups and the request log, which name their columns alike. Only `usage_rollups` has no tag. */
export function matching({ key_id, project_id, endpoint, outcome, domain, tag }: UsageFilters): Prisma.Sql {
  return allOf([
    key_id && Prisma.sql`key_id = ANY (${[key_id].flat()}::text[])`,
    // `IS TRUE` makes this one hashed look-up per row, rather than a join that is run again for every span.
    project_id && Prisma.sql`(key_id IN (SELECT id FROM api_keys WHERE project_id = ${project_id})) IS TRUE`,
    endpoint && Prisma.sql`endpoint = ${endpoint}`,
    outcome && (outcome === ANY_ERROR ? IS_ERROR : Prisma.sql`outcome = ${outcome}`),
    domain && Prisma.sql`domain = ${domain}`,
    tag && Prisma.sql`tag = ${tag}`,
  ]);
}

export function filteredDimensions({ key_id, project_id, endpoint, domain, tag }: UsageFilters): Dimension[] {
  const given = { key_id: key_id ?? project_id, endpoint, domain, tag };
  return (["key_id", "endpoint", "domain", "tag"] as const).filter((dimension) => given[dimension]);
}

export function timesSql(times: number[]): Prisma.Sql {
  return Prisma.sql`${times.map((time) => new Date(time).toISOString())}::timestamptz[]`;
}
