import { z } from "zod";
import { PLAN_NAMES, type PlanName } from "@/lib/base/config/pricing";
import { csvLines } from "@/lib/base/csv/csv-lines";
import { db } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { isStorable, oneOf } from "@/lib/base/input/fields";
import { pagingFields, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { allOf } from "@/lib/features/usage/storage/filter-sql";
import { authorizeOperator, type Operator } from "./operator";
import { MATCH_KINDS, matchWorkspaces, type MatchKind } from "./search/match-workspaces";

export const WORKSPACE_STATUSES = ["active", "suspended", "deleted"] as const;
export type WorkspaceStatus = (typeof WORKSPACE_STATUSES)[number];

const filters = z.strictObject({
  q: z
    .string()
    .trim()
    .max(500, "Search for at most 500 characters.")
    .refine(isStorable, "Remove the control characters.")
    .optional(),
  status: oneOf(WORKSPACE_STATUSES).optional(),
  plan: oneOf(PLAN_NAMES).optional(),
});
const pagedFilters = filters.extend({
  limit: pagingFields.limit,
  cursor: z
    .string()
    .regex(/^\d{1,8}$/, "Pass the next_cursor of an earlier page unchanged.")
    .optional(),
});

export interface WorkspaceRow {
  id: string;
  name: string;
  status: WorkspaceStatus;
  plan: PlanName;
  balance: number;
  /** The address of its earliest owner. A deleted workspace has none. */
  owner: string | null;
  created_at: string;
  /** Why a search found it. A domain comes with the workspace's requests to it. */
  match: { by: MatchKind; value: string; requests: number | null; last_request_at: string | null } | null;
}

export interface FoundWorkspaces extends Page<WorkspaceRow> {
  /** The domain that the search text was read as, if any. */
  domain: string | null;
  /** False while the index of target domains is catching up, when a workspace could be missing. */
  complete: boolean;
}

interface StoredRow extends Omit<WorkspaceRow, "created_at" | "match"> {
  created_at: Date;
  rank?: number;
  value: string;
  requests: number | null;
  last_request_at: Date | null;
}

const STATUS = Prisma.sql`CASE WHEN deleted_at IS NOT NULL THEN 'deleted' WHEN suspended_at IS NOT NULL THEN 'suspended' ELSE 'active' END`;

function toRow({
  rank = -1,
  value,
  requests,
  last_request_at: last,
  created_at: createdAt,
  ...row
}: StoredRow): WorkspaceRow {
  const by = MATCH_KINDS[rank];
  return {
    ...row,
    created_at: createdAt.toISOString(),
    match: by ? { by, value, requests, last_request_at: last?.toISOString() ?? null } : null,
  };
}

async function find(
  { q, status, plan }: z.output<typeof filters>,
  limit: number | null,
  offset = 0,
): Promise<Omit<FoundWorkspaces, "next_cursor">> {
  const matches = q ? await matchWorkspaces(q) : undefined;
  const order = Prisma.raw(`${matches ? "rank, requests DESC," : ""} created_at DESC, id`);
  const rows = await db().$queryRaw<StoredRow[]>`
    SELECT *, (
      SELECT email FROM memberships m JOIN users u ON u.id = m.user_id
      WHERE m.workspace_id = page.id AND role = 'owner' ORDER BY m.created_at LIMIT 1
    ) AS owner FROM (
      SELECT id, name, ${STATUS} AS status, plan::text, balance::float8, created_at
        ${Prisma.raw(matches ? ", rank, value, requests::float8, last_request_at" : "")}
      FROM workspaces JOIN wallets ON workspace_id = id
      ${matches ? Prisma.sql`JOIN (${matches.sql}) matches USING (workspace_id)` : Prisma.empty}
      WHERE ${allOf([
        status ? Prisma.sql`${STATUS} = ${status}` : !matches && Prisma.sql`deleted_at IS NULL`,
        plan && Prisma.sql`plan = ${plan}::plan_name`,
      ])}
      ORDER BY ${order} LIMIT ${limit} OFFSET ${offset}
    ) page ORDER BY ${order}`;
  return { data: rows.map(toRow), domain: matches?.domain ?? null, complete: matches?.complete ?? true };
}

/**
 * Newest first, or by how well `q` matches: a name, a member's address, a workspace, key, trace or Stripe customer id,
 * or a target domain. A search also finds deleted workspaces, since a complaint can be about one.
 */
export async function listWorkspaces(operator: Operator, input: unknown = {}): Promise<FoundWorkspaces> {
  authorizeOperator(operator);
  const { limit, cursor, ...wanted } = parseInput(pagedFilters, input);
  const offset = Number(cursor ?? 0);
  const found = await find(wanted, limit + 1, offset);
  return {
    ...found,
    data: found.data.slice(0, limit),
    next_cursor: found.data.length > limit ? String(offset + limit) : null,
  };
}

/** Every match, from one query, so that a workspace created meanwhile cannot shift the rows. */
export async function listAllWorkspaces(operator: Operator, input: unknown = {}): Promise<FoundWorkspaces> {
  authorizeOperator(operator);
  return { ...(await find(parseInput(filters, input), null)), next_cursor: null };
}

export async function exportWorkspaceList(
  operator: Operator,
  input: unknown = {},
): Promise<AsyncGenerator<string>> {
  const { data } = await listAllWorkspaces(operator, input);
  const columns = ["id", "name", "status", "plan", "balance", "owner", "created_at"] as const;
  const rows = data.map(({ match, ...row }) => [
    ...columns.map((column) => row[column]),
    match?.by,
    match?.requests,
    match?.last_request_at,
  ]);
  return csvLines([...columns, "matched_by", "requests_to_domain", "last_request_to_domain_at"], [rows]);
}
