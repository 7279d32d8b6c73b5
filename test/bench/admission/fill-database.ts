import { withConnection } from "@/lib/base/db/with-connection";

const KEYS_PER_WORKSPACE = 100;
const DAYS = 10;

/** Adds other customers' keys, and requests of all keys over the last days. None costs anything, so the books still add up. */
export async function fillDatabase({ keys, requests }) {
  const perDay = Math.ceil(requests / DAYS);
  await withConnection(async (client) => {
    await client.query(`
      SET work_mem = '512MB'; SET session_replication_role = replica;
      CREATE TEMP TABLE filler AS SELECT n, left(md5('key' || n), 16) AS id,
        'ws_' || left(md5('ws' || n / ${KEYS_PER_WORKSPACE}), 16) AS workspace_id FROM generate_series(0, ${keys} - 1) n;
      INSERT INTO workspaces (id, name) SELECT DISTINCT workspace_id, 'Filler' FROM filler;
      INSERT INTO wallets (workspace_id, watch_below) SELECT DISTINCT workspace_id, NULL::bigint FROM filler;
      -- As after their first balance check, which the worker would otherwise run for all of them during the measurement.
      INSERT INTO billing_accounts (workspace_id, balance_level) SELECT DISTINCT workspace_id, 'empty'::balance_level FROM filler;
      INSERT INTO projects (id, workspace_id, name) SELECT DISTINCT workspace_id, workspace_id, 'Default' FROM filler;
      INSERT INTO key_budgets (id) SELECT 'bud_' || id FROM filler;
      INSERT INTO api_keys (id, workspace_id, project_id, budget_id, name, mode, token_digest, scopes, ip_allowlist)
        SELECT 'key_' || id, workspace_id, workspace_id, 'bud_' || id, 'Filler', 'live', encode(sha256(id::bytea), 'hex'), '{scrape}', '{}'
        FROM filler;
      INSERT INTO key_scope_uses (key_id, scope, last_used_at) SELECT 'key_' || id, 'scrape', now() FROM filler;
      INSERT INTO key_addresses SELECT 'key_' || id, '198.51.100.1', now() - interval '30 days', now() FROM filler;
      SELECT ensure_request_log_days(current_date - ${DAYS}, current_date)`);
    // Today gets its share, since new requests go into today's indexes.
    for (let day = 0; day < DAYS; day++) {
      await client.query(`
        INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, cost, plan_cost, ip, domain)
        SELECT md5(id || copy || ${day}), current_date - ${day} + (now() - current_date) * random(), workspace_id, 'live', id,
          'scrape', 'scrape', true, 'ok', 0, 0, '198.51.100.1', ''
        FROM api_keys, generate_series(1, ${Math.ceil(perDay / keys)}) copy ORDER BY workspace_id LIMIT ${perDay}`);
    }
    await client.query("VACUUM ANALYZE");
    await client.query("CHECKPOINT");
  });
}
