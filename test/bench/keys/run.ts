// Times a replay for a key with a million logged requests, and the list of keys in a workspace of 25,000.
import { db } from "@/lib/base/db/client";
import { changeKeys } from "@/lib/features/bulk-keys/change-keys";
import { exportKeys } from "@/lib/features/keys/list/export-keys";
import { countKeys, countMatchingKeys, listKeyCreators, listKeys } from "@/lib/features/keys/read-keys";
import { replayChange } from "@/lib/features/replay/replay-change";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { readCsv } from "@/test/support/usage";
import { judge, startBenchServer } from "../bench-server";

const [REQUESTS, KEYS, RUNS] = [1_000_000, 25_000, 5];

async function medianSeconds(work, runs = RUNS) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    times.push((performance.now() - start) / 1000);
  }
  return times.sort((one, other) => one - other)[Math.floor(runs / 2)];
}

async function seed(workspace, key) {
  await db().$executeRaw`SELECT ensure_request_log_days(current_date - 31, current_date + 1)`;
  await db().$executeRaw`
    INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, cost, plan_cost, ip, target, domain)
    SELECT md5(n::text), now() - (${REQUESTS}::int - n) * interval '2.5 seconds', ${workspace.id}, 'live', ${key.id}, 'scrape', '/v1/scrape',
      true, 'ok', 1, 0, '203.0.113.0'::inet + n % 200, 'https://example.com/' || n, 'shop' || n % 50 || '.example.com'
    FROM generate_series(1, ${REQUESTS}::int) n`;
  await db().$executeRaw`
    WITH numbered AS (SELECT n, 'key_' || lpad(n::text, 6, '0') AS id FROM generate_series(1, ${KEYS}::int) n),
    spends AS (INSERT INTO key_budgets (id, credits_used) SELECT id, n * 7919 % 10007 FROM numbered),
    uses AS (INSERT INTO key_scope_uses (key_id, scope, last_used_at) SELECT id, 'scrape', now() - n % 97 * interval '1 day' FROM numbered)
    INSERT INTO api_keys (id, workspace_id, project_id, budget_id, name, mode, token_digest, scopes, created_by_id, created_at, expires_at)
    SELECT id, ${workspace.id}, ${key.project_id}, id, CASE WHEN n % 10 = 0 THEN 'Müller ' ELSE 'Program ' END || md5(id), 'live', id,
      '{scrape}', ${workspace.owner.userId}, now() - n * interval '10 minutes', now() + nullif(n % 300, 0) * interval '1 day'
    FROM numbered`;
  await db().$executeRaw`ANALYZE`;
}

const { close } = await startBenchServer("web");
try {
  const workspace = await makeWorkspace();
  const { owner } = workspace;
  const key = await makeKey(workspace);
  await seed(workspace, key);

  const limits = {
    ip_allowlist: ["203.0.113.0/25"],
    allowed_domains: ["example.com"],
    rate_limit: { limit: 10, window_seconds: 60 },
    budget: { credits: 5000, period: "day" },
  };
  judge("Seconds to replay four limits", await medianSeconds(() => replayChange(owner, key.id, limits)), {
    atMost: 1,
  });
  const sorts = ["created", "name", "spend", "last_used", "expiry"].map((sort) => ({ sort }));
  for (const filters of [...sorts, { q: "muller" }, { unused_for_days: 30 }, { expiring_within_days: 30 }]) {
    const asked = { mode: "live", ...filters };
    const readPage = () =>
      Promise.all([
        listKeys(owner, { ...asked, hide_revoked: true }),
        countMatchingKeys(owner, { ...asked, status: "revoked" }),
        countKeys(owner),
        listKeyCreators(owner),
      ]);
    judge(`Seconds to list and count ${JSON.stringify(filters)}`, await medianSeconds(readPage), {
      atMost: 0.5,
    });
  }
  console.log("Seconds to export every key:", await medianSeconds(() => readCsv(exportKeys(owner)), 1));
  const ids = (await db().apiKey.findMany({ select: { id: true }, take: 1000 })).map(({ id }) => id);
  for (const action of ["disable", "revoke"])
    console.log(
      `Seconds to ${action} 1,000 keys:`,
      await medianSeconds(() => changeKeys(owner, { ids, action }), 1),
    );
} finally {
  await close();
}
