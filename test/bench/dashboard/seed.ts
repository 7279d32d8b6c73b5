import { db } from "@/lib/base/db/client";
import { withConnection } from "@/lib/base/db/with-connection";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { createProject } from "@/lib/features/workspaces/projects";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";

export const LOGGED_DAYS = 30;
const BUSY_KEYS = 5;
const QUARTERS_A_DAY = 96;

export async function seedWorkspace(keyCount) {
  const workspace = await makeWorkspace({ credits: 1_000_000_000 });
  const projects = [];
  for (let n = 0; n < 5; n++) projects.push(await createProject(workspace.owner, { name: `Project ${n}` }));
  const keyIds = [];
  for (let n = 0; n < keyCount; n++) {
    const fields = {
      name: `Program ${n}`,
      project_id: projects[n % 5].id,
      credit_ceiling: n % 3 ? null : 50_000_000,
    };
    keyIds.push((await makeKey(workspace, fields)).id);
  }
  return { ...workspace, keyIds, projectId: projects[0].id };
}

// A burst is one key's like requests within a quarter-hour. Five keys have one in every quarter-hour, and every key has
// one a day, at a time that `pass` moves. One burst in ten has failures beside it. A key calls 3 of 200 domains.
// Before the dense days there is one busy key, and the others work every fourth day.
const BURSTS_SQL = `
  CREATE UNLOGGED TABLE bursts AS
  WITH turns AS (
    SELECT day * ${QUARTERS_A_DAY} + (k * 37 + $4::int * 29) % ${QUARTERS_A_DAY} AS quarter, k
    FROM generate_series($2::int, $3::int - 1) day, generate_series(1, cardinality($1::text[])) k
    WHERE day < $6 OR (day + k) % 4 = 0
    UNION ALL
    SELECT quarter, k FROM generate_series($2::int * ${QUARTERS_A_DAY}, $3::int * ${QUARTERS_A_DAY} - 1) quarter,
      generate_series(1, least(${BUSY_KEYS}, cardinality($1::text[]))) k
    WHERE quarter / ${QUARTERS_A_DAY} < $6 OR k = 1
  ), drawn AS (
    SELECT *, hashint8(quarter * 100003::bigint + k * 7 + $4::int) & 2147483647 AS draw FROM turns
  ), kinds AS (
    SELECT *, 'ok' AS outcome FROM drawn
    UNION ALL
    SELECT *, CASE WHEN draw % 1000 = 0 THEN 'aup_violation' WHEN draw % 30 = 0 THEN 'upstream_timeout' ELSE 'upstream_failed' END
    FROM drawn WHERE draw % 10 = 0
  )
  SELECT quarter / ${QUARTERS_A_DAY} AS day, usage_bucket_start(now()) - (quarter + 1) * interval '15 minutes' AS start,
    ($1::text[])[k] AS key_id, (ARRAY['/v1/scrape', '/v1/scrape', '/v1/stream', '/v1/jobs'])[k % 4 + 1] AS endpoint,
    outcome, 'site' || (k * 3 + draw % 3) % 200 || '.example' AS domain, (50 * 1.06 ^ (draw % 97))::int AS latency_ms,
    1 + 4 * (k % 2) AS cost, CASE outcome WHEN 'ok' THEN 0 ELSE 1 + 4 * (k % 2) END AS refunded, k,
    (($5::bigint + row_number() OVER () - 1) / count(*) OVER ())::int AS requests
  FROM kinds`;

const LOG_SQL = `
  INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, cost, refunded,
    plan_cost, ip, target, domain, http_status, latency_ms)
  SELECT lpad(to_hex(ms), 12, '0') || left(md5(ms || key_id || outcome || random()), 20), time_from_ms(ms), $1, 'live', key_id,
    'scrape', endpoint, true, outcome, cost, refunded, 0, inet '198.51.100.0' + k % 250,
    'https://' || domain || '/products/' || ms % 100000, domain, CASE outcome WHEN 'ok' THEN 200 END, latency_ms
  FROM bursts, generate_series(0, requests - 1) n,
    LATERAL (SELECT extract(epoch FROM start)::bigint * 1000 + (n * 899000::bigint) / requests + k % 1000 AS ms) moment
  WHERE day = $2 ORDER BY ms`;

const COUNT_SQL = `
  WITH spent AS (
    SELECT key_id, sum(requests * (cost - refunded)) AS credits, max(start) AS last FROM bursts GROUP BY 1
  ), budgets AS (
    UPDATE key_budgets b SET credits_used = credits_used + credits
    FROM spent JOIN api_keys k ON k.id = key_id WHERE b.id = k.budget_id
  ), uses AS (
    INSERT INTO key_scope_uses (key_id, scope, last_used_at) SELECT key_id, 'scrape', last FROM spent ON CONFLICT DO NOTHING
  ), wallet AS (
    UPDATE wallets SET balance = balance - (SELECT sum(credits) FROM spent) WHERE workspace_id = $1
  ), pruned AS (
    INSERT INTO ledger_entries (id, workspace_id, kind, credits, description)
    SELECT 'led_' || md5(random()::text), $1, 'usage', -sum(credits), 'Earlier requests' FROM spent HAVING NOT $2
  )
  INSERT INTO usage_buckets AS t
    (workspace_id, mode, start, key_id, endpoint, metered, outcome, domain, latency_bin, requests, credits, refunded)
  SELECT $1, 'live', start, key_id, endpoint, true, outcome, domain, latency_bin(latency_ms), sum(requests),
    sum(requests * (cost - refunded)), sum(requests * refunded)
  FROM bursts WHERE requests > 0 GROUP BY 3, 4, 5, 7, 8, 9 ORDER BY 3
  ON CONFLICT ON CONSTRAINT usage_buckets_pkey DO UPDATE SET requests = t.requests + excluded.requests,
    credits = t.credits + excluded.credits, refunded = t.refunded + excluded.refunded`;

function seeding(work) {
  return withConnection(async (client) => {
    await client.query("SET synchronous_commit = off; SET work_mem = '256MB'");
    await work(client);
  });
}

/** Exactly `requests` more, between `fromDay` and `toDay` days ago, rolled up by the product's own job. */
export async function addTraffic(
  workspace,
  { fromDay = 0, toDay = LOGGED_DAYS, denseDays = toDay, requests, pass },
) {
  const logged = toDay <= LOGGED_DAYS;
  await seeding(async (client) => {
    await client.query(`SELECT ensure_request_log_days(current_date - ${LOGGED_DAYS + 1}, current_date)`);
    await client.query(BURSTS_SQL, [workspace.keyIds, fromDay, toDay, pass, requests, denseDays]);
    await client.query(COUNT_SQL, [workspace.id, logged]);
    await client.query("ANALYZE usage_buckets, bursts");
  });
  const days = Array.from({ length: logged ? toDay - fromDay : 0 }, (_, n) => toDay - 1 - n).values();
  const logDays = async (client) => {
    for (const day of days) await client.query(LOG_SQL, [workspace.id, day]);
  };
  await Promise.all([seeding(logDays), rollUpUsage({ batchRows: 2000 }).then(() => seeding(logDays))]);
  await db().$executeRaw`DROP TABLE bursts`;
}

/** What autovacuum and the checkpointer would have done, had the traffic taken its time. */
export function settleDatabase() {
  return seeding(async (client) => {
    await client.query("VACUUM FULL usage_buckets");
    await client.query("VACUUM ANALYZE");
    await client.query("CHECKPOINT");
  });
}
