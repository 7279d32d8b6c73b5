import { db } from "@/lib/base/db/client";
import { recordTraffic } from "@/lib/features/demo/record-traffic";

/** Logs and charges `count` live requests to `domain`, made at `at`, as admission would have. */
export async function fetchedInThePast(workspace, domain, at: number, count = 1) {
  const key = await db().apiKey.findFirstOrThrow({ where: { workspaceId: workspace.id } });
  const time = new Date(at);
  await db().$executeRaw`SELECT ensure_request_log_days(${time}::date, current_date)`;
  await db().workspace.updateMany({
    where: { id: workspace.id, createdAt: { gt: time } },
    data: { createdAt: time },
  });
  const caller = { key, scope: "scrape", domains: [] };
  const requests = [domain].flat().flatMap((name) =>
    Array.from({ length: count }, () => ({
      caller,
      at,
      domain: name,
      outcome: "ok",
      ip: "203.0.113.7",
      latencyMs: 100,
      cost: 1,
      refunded: 0,
    })),
  );
  await recordTraffic(workspace.id, requests, at);
}
