import type { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { csvLines, type CsvCell } from "@/lib/base/csv/csv-lines";
import { db } from "@/lib/base/db/client";
import { parseInput } from "@/lib/base/input/parse-input";
import { toKeyView, type KeyView } from "../key-view";
import { recoverLineage } from "../lineage";
import { loadKeys } from "../load-key";
import { keyFiltersSchema, keysMatching, type KeyFilters } from "./key-filters";
import { rankKeysSql, type RankedKey } from "./key-order";

const BATCH_KEYS = 500;

export type ExportKeysInput = z.input<typeof keyFiltersSchema>;

const COLUMNS: Record<string, (key: KeyView, projects: Map<string, string>) => CsvCell> = {
  id: (key) => key.id,
  name: (key) => key.name,
  mode: (key) => key.mode,
  status: (key) => key.status,
  project_id: (key) => key.project_id,
  project_name: (key, projects) => projects.get(key.project_id),
  scopes: (key) => key.scopes.join(" "),
  ip_allowlist: (key) => key.ip_allowlist.join(" "),
  allowed_domains: (key) => key.allowed_domains?.join(" "),
  credits_used: (key) => key.credits_used,
  credit_ceiling: (key) => key.credit_ceiling,
  budget_credits: (key) => key.budget?.credits,
  budget_period: (key) => key.budget?.period,
  budget_used: (key) => key.budget?.used,
  max_request_cost: (key) => key.max_request_cost,
  rate_limit: (key) => key.rate_limit?.limit,
  rate_window_seconds: (key) => key.rate_limit?.window_seconds,
  created_at: (key) => key.created_at,
  created_by: (key) => key.created_by?.email,
  last_used_at: (key) => key.last_used_at,
  expires_at: (key) => key.expires_at,
  grace_ends_at: (key) => key.grace_ends_at,
  revoked_at: (key) => key.revoked_at,
  replaces: (key) => key.replaces,
  metadata: (key) => key.metadata && JSON.stringify(key.metadata),
};

async function* everyMatch(actor: Actor, filters: KeyFilters): AsyncGenerator<CsvCell[][]> {
  const { workspaceId } = actor;
  await recoverLineage(db(), workspaceId);
  const projects = await db().project.findMany({ where: { workspaceId } });
  const names = new Map(projects.map(({ id, name }) => [id, name]));
  // The order is fixed once, so a key that is used meanwhile is neither missed nor written twice.
  const ranked = await db().$queryRaw<RankedKey[]>(
    rankKeysSql(workspaceId, await keysMatching(actor, filters), filters.sort),
  );
  for (let first = 0; first < ranked.length; first += BATCH_KEYS) {
    const keys = await loadKeys(
      db(),
      actor,
      ranked.slice(first, first + BATCH_KEYS).map(({ id }) => id),
    );
    yield keys.map(toKeyView).map((key) => Object.values(COLUMNS).map((cell) => cell(key, names)));
  }
}

/** Every matching key as CSV, with no secret. A refusal or a bad filter is thrown before the first line. */
export function exportKeys(actor: Actor, input: ExportKeysInput = {}): AsyncGenerator<string> {
  authorize(actor, "keys.read");
  return csvLines(Object.keys(COLUMNS), everyMatch(actor, parseInput(keyFiltersSchema, input)));
}
