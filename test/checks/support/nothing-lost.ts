import assert from "node:assert/strict";
import { apiClient } from "@/test/support/api-client";
import { query } from "@/test/support/postgres";
import { runCommand } from "@/test/support/server-process";
import { CEILING } from "./load";
import { waitUntil } from "./wait-until";

async function wrongCharges(url, costs) {
  const rows = await query(
    url,
    "SELECT id, sum(cost - refunded)::int AS credits FROM request_log GROUP BY id",
  );
  const stored = new Map(rows.map(({ id, credits }) => [id, credits]));
  return [...costs]
    .map(([id, expected]) => ({ id, expected, stored: stored.get(id) ?? 0 }))
    .filter(({ expected, stored }) => expected !== stored);
}

export async function assertReconciled(settings) {
  const { code, stdout, stderr } = await runCommand(["job", "run", "reconcile"], settings);
  assert.equal(code, 0, `reconcile is not clean:\n${stdout}${stderr}`);
}

/** Holds the database to all that the callers of `startLoad` were told, and returns a line that says how much that was. */
export async function assertNothingLost(settings, told) {
  const url = settings.DATABASE_URL;
  const charges = [...told.costs.values()].filter((credits) => credits > 0).length;
  const filled = [...told.cappedKeys.values()].filter((spent) => spent === CEILING).length;
  assert(
    charges > 100 && told.revokedKeys.length > 5 && filled > 2,
    "The load was too light to show anything.",
  );

  const lost = (await wrongCharges(url, told.costs)).filter(({ expected }) => expected > 0);
  assert.deepEqual(lost, [], "Acknowledged charges are missing.");
  // A charge whose caller was told 503 is refunded in the background.
  await waitUntil(
    "refused calls to be refunded",
    async () => {
      assert.deepEqual(await wrongCharges(url, told.costs), []);
      return true;
    },
    { everyMs: 2000 },
  );

  const revoked = await query(url, "SELECT id FROM api_keys WHERE id = ANY ($1) AND revoked_at IS NOT NULL", [
    told.revokedKeys,
  ]);
  assert.equal(revoked.length, told.revokedKeys.length, "Acknowledged revocations are missing.");
  assert.deepEqual(told.admittedAfterRevocation, [], "Revoked keys were admitted.");

  assert.deepEqual(
    [...told.cappedKeys].filter(([, spent]) => spent > CEILING),
    [],
    "Ceilings were passed.",
  );
  assert.deepEqual(await query(url, "SELECT id FROM key_budgets WHERE credits_used > credit_ceiling"), []);
  await assertReconciled(settings);
  return (
    `${told.replies.length} requests. All ${charges} acknowledged charges and ${told.revokedKeys.length} revocations are stored, ` +
    `${filled} keys stopped exactly at their ceiling and none passed it, and reconcile is clean.`
  );
}

/** Queues a job through the server at `url`, and waits for a worker to finish it. */
export async function assertJobsRun(url, adminKey) {
  const api = apiClient(() => url);
  const { secret } = (await api.post("/v1/keys", adminKey, { name: "Jobs", mode: "test", scopes: ["jobs"] }))
    .body;
  const { id } = (await api.post("/v1/jobs", secret, { urls: ["https://fixtures.hypedata.io/200"] })).body;
  await waitUntil(
    "a job to be run",
    async () => (await api.get(`/v1/jobs/${id}`, secret)).body.status === "completed",
  );
}
