import { db } from "@/lib/base/db/client";

export const BIG_WORKSPACE = "ws_bench1";
export const POPULAR_DOMAIN = "popular.example";
const DOMAINS_EACH = 3;
const BIG_KEYS = 1000;
const LOGGED_DAYS = 3;

const run = (sql) => db().$executeRawUnsafe(sql);

/**
 * `count` workspaces, each with three members, three keys, a Stripe customer, an invoice, 30 days of daily usage, recent
 * usage buckets and some logged requests. Every one fetches the popular domain and two of its own. The first also has
 * 1,000 keys. The rows are written directly, so the ledger does not reconcile.
 */
export async function seedWorkspaces(count: number) {
  const each = `generate_series(1, ${count}) n`;
  const id = "'ws_bench' || n";
  const domains = `generate_series(1, ${DOMAINS_EACH}) d`;
  const domain = `CASE d WHEN 1 THEN '${POPULAR_DOMAIN}' ELSE 'shop' || d || '.site' || n || '.example' END`;
  const keyId = "'key_' || lpad(to_hex(n * 3), 6, '0')";
  await run(`INSERT INTO workspaces (id, name, created_at)
    SELECT ${id}, CASE WHEN n % 10 = 0 THEN 'Müller ' ELSE 'Company ' END || n, now() - interval '31 days' - n * interval '1 minute' FROM ${each}`);
  await run(`INSERT INTO wallets (workspace_id, plan, balance, suspended_at)
    SELECT ${id}, 'pro', n * 7, CASE WHEN n % 500 = 0 THEN now() END FROM ${each}`);
  await run(
    `INSERT INTO billing_accounts (workspace_id, customer_id) SELECT ${id}, 'cus_bench' || n FROM ${each} ON CONFLICT DO NOTHING`,
  );
  await run(`INSERT INTO invoices (id, workspace_id, status, description, currency, total_cents, paid_cents, created_at)
    SELECT 'in_' || n, ${id}, 'paid', 'Pro', 'usd', 4900, 4900, now() - n * interval '1 minute' FROM ${each}`);
  await run(
    `INSERT INTO projects (id, workspace_id, name) SELECT 'proj_' || n, ${id}, 'Default' FROM ${each}`,
  );
  await run(`INSERT INTO users (id, email) SELECT 'usr_' || n || '_' || m, 'person' || m || '@company' || n || '.example'
    FROM ${each}, generate_series(1, 3) m`);
  await run(`INSERT INTO memberships (id, workspace_id, user_id, role)
    SELECT 'mem_' || n || '_' || m, ${id}, 'usr_' || n || '_' || m, (ARRAY['owner', 'developer', 'viewer'])[m]::member_role
    FROM ${each}, generate_series(1, 3) m`);
  await run(`WITH made AS (
      SELECT n, lpad(to_hex(n * 3 + k), 6, '0') AS suffix FROM ${each}, generate_series(0, 2) k
      UNION ALL SELECT 1, 'z' || lpad(k::text, 5, '0') FROM generate_series(1, ${BIG_KEYS}) k
    ), budgets AS (INSERT INTO key_budgets (id) SELECT 'bud_' || suffix FROM made)
    INSERT INTO api_keys (id, workspace_id, project_id, budget_id, name, mode, token_digest, scopes, ip_allowlist)
    SELECT 'key_' || suffix, ${id}, 'proj_' || n, 'bud_' || suffix, 'Program ' || suffix, 'live', md5(suffix), '{scrape}', '{}' FROM made`);

  const rollup =
    "usage_rollups (workspace_id, mode, shape, minutes, start, key_id, endpoint, domain, outcome, metered, requests, credits, refunded, latencies)";
  const day = "date_trunc('day', now(), 'UTC') - age * interval '24 hours'";
  const requests = "1 + (n * 31 + age * 17) % 1000";
  await run(`INSERT INTO ${rollup} SELECT ${id}, 'live', 'workspace', 1440, ${day}, '', '', '', 'ok', true, ${requests}, ${requests}, 0, 0
    FROM ${each}, generate_series(0, 29) age`);
  await run(`INSERT INTO ${rollup} SELECT ${id}, 'live', 'domain', 1440, ${day}, '', '/v1/scrape', ${domain}, 'ok', true, ${requests}, ${requests}, 0, 0
    FROM ${each}, generate_series(0, 13) age, ${domains}`);
  await run(`INSERT INTO usage_buckets (workspace_id, mode, start, key_id, endpoint, metered, outcome, domain, latency_bin, requests, credits, refunded)
    SELECT ${id}, 'live', usage_bucket_start(now()), ${keyId}, '/v1/scrape', true, 'ok', ${domain}, 5, 2, 2, 0 FROM ${each}, ${domains}`);
  await run(`SELECT ensure_request_log_days(current_date - ${LOGGED_DAYS + 1}, current_date)`);
  await run(`INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, cost, plan_cost, domain)
    SELECT lpad(to_hex((extract(epoch FROM at) * 1000)::bigint), 12, '0') || left(md5(n || ' ' || d), 20), at, ${id}, 'live', ${keyId},
      'scrape', '/v1/scrape', true, 'ok', 1, 0, ${domain}
    FROM ${each}, ${domains}, generate_series(1, ${LOGGED_DAYS}) age,
      LATERAL (SELECT date_trunc('second', now()) - age * interval '24 hours' - n * interval '1 second' AS at) logged`);
  await run("VACUUM ANALYZE");
}
