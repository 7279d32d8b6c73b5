import type pg from "pg";
import { Gauge } from "prom-client";
import { readQueueDepths } from "@/lib/edges/worker/queue-depths";
import { sourceStatuses } from "@/lib/features/leaks/scanning/source-status";
import { log } from "@/lib/base/log/logger";
import { countDeliveries } from "@/lib/features/notifications/delivery/count-deliveries";

function gauge(name: string, help: string, ...labelNames: string[]): Gauge {
  return new Gauge({ name: `hypedata_${name}`, help, labelNames });
}

/** Figures of the whole installation, so the same from every process. The returned function reads them afresh. */
export function registerDatabaseGauges(pool: pg.Pool): () => Promise<void> {
  const up = gauge("database_up", "Whether the database answered this scrape.");
  const depth = gauge("queue_depth", "Tasks that are due and not started.");
  const age = gauge("queue_oldest_age_seconds", "How long the oldest due task has waited.");
  const tasks = gauge("queue_tasks", "Queued tasks by name and state.", "task", "state");
  const deliveries = gauge(
    "deliveries",
    "Mail, Slack and webhook deliveries in the log that are failed or pending.",
    "status",
  );
  const lag = gauge("scanner_lag_seconds", "How far behind each leak source is.", "source");
  const backlog = gauge("scanner_pending_items", "Items listed and not yet scanned.", "source");
  const sourceStatus = gauge(
    "scanner_status",
    "1 for each leak source's present status.",
    "source",
    "status",
  );

  async function refresh(): Promise<void> {
    // First and alone: its short time limit ends a scrape of a frozen database.
    const depths = await readQueueDepths(pool);
    const [deliveryCounts, sources] = await Promise.all([countDeliveries(), sourceStatuses()]);
    for (const labelled of [tasks, lag, backlog, sourceStatus]) labelled.reset();

    const due = depths.filter((row) => row.state === "due");
    depth.set(due.reduce((sum, row) => sum + row.count, 0));
    age.set(Math.max(0, ...due.map((row) => row.oldestSeconds)));
    for (const { task, state, count } of depths) tasks.set({ task, state }, count);

    for (const [status, count] of Object.entries(deliveryCounts)) deliveries.set({ status }, count);
    for (const { source, status, lag_seconds, pending_items } of sources) {
      sourceStatus.set({ source, status }, 1);
      backlog.set({ source }, pending_items);
      if (lag_seconds !== null) lag.set({ source }, lag_seconds);
    }
  }

  // The process's own metrics matter most when the database is down.
  return () =>
    refresh().then(
      () => up.set(1),
      (err: unknown) => {
        log.warn({ err }, "database metrics could not be read");
        up.set(0);
      },
    );
}
