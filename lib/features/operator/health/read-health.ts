import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { listSetupProblems, type SetupProblem } from "@/lib/features/billing/stripe/setup-problems";
import {
  listSourceDiagnostics,
  type SourceDiagnostics,
} from "@/lib/features/leaks/scanning/source-diagnostics";
import { readLastReconciliation, type LastReconciliation } from "@/lib/features/ledger/reconcile";

const MAX_FAILED_DELIVERIES = 20;

export interface QueueState {
  task: string;
  /** Ready to run, and waiting for a worker. */
  due: number;
  /** Has used up its attempts. */
  failed: number;
  total: number;
  longest_wait_seconds: number;
}

export interface DeliveryState {
  pending: number;
  failed_last_day: number;
  /** Set when mail has been failing since then, and none has got through meanwhile. */
  mail_failing_since: string | null;
  /** The newest failures. What the messages said is left out. */
  failures: {
    id: string;
    kind: string;
    workspace_id: string | null;
    result: string | null;
    created_at: string;
  }[];
}

/** The state of what runs in the background, across all workspaces. */
export interface Health {
  queues: QueueState[];
  deliveries: DeliveryState;
  leak_sources: SourceDiagnostics[];
  billing_problems: SetupProblem[];
  reconciliation: LastReconciliation | null;
}

function readQueues(): Promise<QueueState[]> {
  return db().$queryRaw<QueueState[]>`
    SELECT task, count(*) FILTER (WHERE is_due)::int AS due, count(*) FILTER (WHERE is_spent)::int AS failed, count(*)::int AS total,
      coalesce(extract(epoch FROM now() - min(run_at) FILTER (WHERE is_due)), 0)::float8 AS longest_wait_seconds
    FROM (
      SELECT task_identifier AS task, run_at, locked_at IS NULL AND attempts >= max_attempts AS is_spent,
        locked_at IS NULL AND attempts < max_attempts AND run_at <= now() AS is_due
      FROM graphile_worker.jobs
    ) jobs GROUP BY task ORDER BY task`;
}

async function readMailFailingSince(since: Date): Promise<string | null> {
  const recentMail = { kind: "mail", createdAt: { gte: since } } as const;
  const delivered = await db().delivery.findFirst({
    where: { ...recentMail, status: "delivered" },
    orderBy: { createdAt: "desc" },
  });
  const failing = await db().delivery.findMany({
    where: {
      kind: "mail",
      status: { in: ["pending", "failed"] },
      attempts: { gt: 0 },
      createdAt: { gt: delivered?.createdAt ?? since },
    },
    orderBy: { createdAt: "asc" },
    take: MAX_FAILED_DELIVERIES,
  });
  // One address that bounces is a customer's typing mistake, not a broken mail server.
  const isOneBadAddress = failing.every(
    ({ status, recipient }) => status === "failed" && recipient === failing[0]?.recipient,
  );
  return isOneBadAddress ? null : (failing[0]?.createdAt.toISOString() ?? null);
}

async function readDeliveries(): Promise<DeliveryState> {
  const since = new Date(Date.now() - DAY_MS);
  // A delivery is retried for a long time before it counts as failed, so it is dated by its last attempt.
  const failed = { status: "failed", lastAttemptAt: { gte: since } } as const;
  const [pending, failedCount, failures, mailFailingSince] = await Promise.all([
    db().delivery.count({ where: { status: "pending" } }),
    db().delivery.count({ where: failed }),
    db().delivery.findMany({
      where: failed,
      orderBy: { lastAttemptAt: "desc" },
      take: MAX_FAILED_DELIVERIES,
    }),
    readMailFailingSince(since),
  ]);
  return {
    pending,
    failed_last_day: failedCount,
    mail_failing_since: mailFailingSince,
    failures: failures.map(({ id, kind, workspaceId, result, createdAt }) => ({
      id,
      kind,
      workspace_id: workspaceId,
      // A webhook's result can quote the customer's own server, so only its first words are shown.
      result: kind === "mail" ? result : (result?.split(":")[0] ?? null),
      created_at: createdAt.toISOString(),
    })),
  };
}

/** Checks no permission. */
export async function readHealth(): Promise<Health> {
  const [queues, deliveries, sources, billing, reconciliation] = await Promise.all([
    readQueues(),
    readDeliveries(),
    listSourceDiagnostics(),
    listSetupProblems(),
    readLastReconciliation(),
  ]);
  return { queues, deliveries, leak_sources: sources, billing_problems: billing, reconciliation };
}
