import { Prisma } from "@/lib/base/db/generated/client";
import { literally } from "@/lib/base/db/like";
import { requestTime } from "@/lib/base/tracing/request-id";
import { readSearch } from "./read-search";
import { searchTargetDomain } from "./target-domains";

/** What a search matched a workspace by, the most telling first. */
export const MATCH_KINDS = ["id", "key", "trace", "customer", "domain", "name", "member"] as const;
export type MatchKind = (typeof MATCH_KINDS)[number];

export interface Matches {
  /** One row for each workspace found: `workspace_id, rank, value, requests, last_request_at`. */
  sql: Prisma.Sql;
  domain: string | null;
  /** False when a search for a domain could have missed a workspace. */
  complete: boolean;
}

/** `rows` gives a `workspace_id` and the `value` that matched. */
function matchedBy(
  kind: MatchKind,
  rows: Prisma.Sql,
  traffic = "NULL::numeric, NULL::timestamptz",
): Prisma.Sql {
  return Prisma.sql`SELECT workspace_id, ${MATCH_KINDS.indexOf(kind)}::int, value, ${Prisma.raw(traffic)} FROM (${rows}) found`;
}

/** Lower case and without accents, so that "muller" finds "Müller". Plain ASCII skips the slow part. */
function folded(text: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`lower(CASE WHEN octet_length(${text}) = length(${text}) THEN ${text}
    ELSE regexp_replace(normalize(${text}, NFD), '[\\u0300-\\u036f]', '', 'g') END)`;
}

/** The log is indexed by workspace, so each is asked in turn. The id holds its time, which names the one partition. */
function byRequest(id: string): Prisma.Sql {
  return Prisma.sql`
    SELECT w.id AS workspace_id, ${`tr_${id}`}::text AS value FROM workspaces w, LATERAL (
      SELECT FROM request_log WHERE workspace_id = w.id AND mode IN ('live', 'test')
        AND created_at = ${new Date(requestTime(id))} AND id = ${id} LIMIT 1
    ) logged LIMIT 1`;
}

export async function matchWorkspaces(typed: string): Promise<Matches> {
  const { text, workspaceId, keyId, requestId, customerId, domain } = readSearch(typed);
  const pattern = Prisma.sql`${`%${literally(text)}%`}::text`;
  const fetched = domain ? await searchTargetDomain(domain) : undefined;
  const ways = [
    workspaceId &&
      matchedBy(
        "id",
        Prisma.sql`SELECT id AS workspace_id, id AS value FROM workspaces WHERE id = ${workspaceId}`,
      ),
    keyId && matchedBy("key", Prisma.sql`SELECT workspace_id, id AS value FROM api_keys WHERE id = ${keyId}`),
    requestId && matchedBy("trace", byRequest(requestId)),
    customerId &&
      matchedBy(
        "customer",
        Prisma.sql`SELECT workspace_id, customer_id AS value FROM billing_accounts WHERE customer_id = ${customerId}`,
      ),
    fetched &&
      matchedBy(
        "domain",
        Prisma.sql`SELECT *, ${domain}::text AS value FROM (${fetched.sql}) fetched`,
        "requests, last_request_at",
      ),
    matchedBy(
      "name",
      Prisma.sql`SELECT id AS workspace_id, name AS value FROM workspaces WHERE ${folded(Prisma.raw("name"))} LIKE (SELECT ${folded(pattern)})`,
    ),
    matchedBy(
      "member",
      Prisma.sql`SELECT workspace_id, email AS value FROM memberships JOIN users u ON u.id = user_id WHERE email LIKE lower(${pattern})`,
    ),
  ].filter(Boolean);
  const sql = Prisma.sql`
    SELECT DISTINCT ON (workspace_id) * FROM (${Prisma.join(ways, " UNION ALL ")}) ways (workspace_id, rank, value, requests, last_request_at)
    ORDER BY workspace_id, rank`;
  return { sql, domain: domain ?? null, complete: fetched?.complete ?? true };
}
