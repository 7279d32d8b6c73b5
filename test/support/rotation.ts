import { db } from "@/lib/base/db/client";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { DAY_MS } from "@/lib/base/time/durations";
import { addDestination } from "@/lib/features/destinations/save-destination";
import { readToken } from "@/lib/features/keys/token";
import { respondToLeak } from "@/lib/features/leaks/incidents/respond-to-leak";
import { setSchedule } from "@/lib/features/rotation/schedule";
import { floorToQuarter } from "@/lib/features/usage/storage/layout";
import { makeKey, makeWorkspace } from "./fixtures";

export const idOf = (secret) => readToken(secret).keyId;

/** A key in a new workspace, whose secret is in a fake store that is its destination. */
export async function makeStoredKey(makePlace, kind = "vault", fields = {}) {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace, { scopes: ["scrape"], ...fields });
  const place = await makePlace(kind, key.secret);
  const { id: destinationId } = await addDestination(workspace.owner, key.id, place.form);
  return { workspace, owner: workspace.owner, key, place, destinationId };
}

export function backdate(key, days) {
  return db().apiKey.update({
    where: { id: key.id },
    data: { createdAt: new Date(Date.now() - days * DAY_MS) },
  });
}

/** Makes the key's calls an hour older, in place of waiting for it to go quiet. */
export async function backdateCalls(keyId) {
  await db()
    .$executeRaw`UPDATE key_addresses SET last_seen_at = last_seen_at - interval '1 hour' WHERE key_id = ${keyId}`;
  await db()
    .$executeRaw`UPDATE key_scope_uses SET last_used_at = last_used_at - interval '1 hour' WHERE key_id = ${keyId}`;
  await db().$executeRaw`
    UPDATE key_callers SET first_seen_at = first_seen_at - interval '1 hour', last_seen_at = last_seen_at - interval '1 hour'
    WHERE key_id = ${keyId}`;
}

export async function makeDue({ owner, key }) {
  await backdate(key, 31);
  await setSchedule(owner, key.id, { schedule: "30_days" });
}

export function leak(secret, sighting = {}) {
  return respondToLeak(sha256Hex(secret), { source: "report", foundBy: "report", ...sighting });
}

export function noticesOf(workspace, type) {
  return db().notification.findMany({
    where: { workspaceId: workspace.id, type },
    orderBy: { createdAt: "asc" },
  });
}

/** Writes down calls at these times, as admission would have. */
export async function recordCalls(keyId, ip, userAgent, times: number[]) {
  const { workspaceId, mode } = await db().apiKey.findUniqueOrThrow({ where: { id: keyId } });
  const known = await db().keyCaller.findFirst({ where: { keyId, ip, userAgent } });
  const all = [...(known ? [known.lastSeenAt.getTime()] : []), ...times].sort((a, b) => a - b);
  const gaps = all.slice(1).map((time, index) => Math.round((time - all[index]) / 1000));
  const seen = {
    lastSeenAt: new Date(all.at(-1)),
    longestGapSeconds: Math.max(known?.longestGapSeconds ?? 0, ...gaps),
  };
  await db().keyCaller.upsert({
    where: { keyId_ip_userAgent: { keyId, ip, userAgent } },
    create: { keyId, ip, userAgent, firstSeenAt: new Date(all[0]), ...seen },
    update: seen,
  });
  await db().$executeRaw`
    INSERT INTO key_scope_uses AS t (key_id, scope, last_used_at) VALUES (${keyId}, 'scrape', ${seen.lastSeenAt})
    ON CONFLICT (key_id, scope) DO UPDATE SET last_used_at = greatest(t.last_used_at, excluded.last_used_at)`;
  const bucket = {
    workspaceId,
    mode,
    keyId,
    endpoint: "/v1/scrape",
    metered: true,
    outcome: "ok",
    domain: "",
    latencyBin: -1,
  };
  await db().usageBucket.createMany({
    data: times.map((time) => ({
      ...bucket,
      start: new Date(floorToQuarter(time)),
      requests: 1,
      credits: 0,
      refunded: 0,
    })),
    skipDuplicates: true,
  });
}

/** Times `stepMs` apart, going back `spanMs` from `end`. */
export function every(stepMs, spanMs, end = Date.now()) {
  return Array.from({ length: Math.floor(spanMs / stepMs) + 1 }, (_, step) => end - step * stepMs);
}

/** Every row of every table, the queue's included, as one text. */
export async function dumpDatabase() {
  const tables = await db().$queryRaw<{ name: string }[]>`
    SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname IN ('public', 'graphile_worker')`;
  const query = tables.map(({ name }) => `SELECT t::text AS row FROM ${name} t`).join(" UNION ALL ");
  return (await db().$queryRawUnsafe<{ row: string }[]>(query)).map(({ row }) => row).join("\n");
}
