import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { SOURCE_NAMES, type SourceName } from "@/lib/base/config/leaks";
import { db } from "@/lib/base/db/client";
import { SOURCES, whyNotConfigured } from "../sources/all-sources";
import { CYCLE_SECONDS } from "../sources/request-limits";

/** How long something unread keeps a source partial. */
const PARTIAL_FOR_MS = 24 * 3600_000;
const LATE_AFTER_SECONDS = 2.5 * CYCLE_SECONDS;
const LATE_AFTER_SECONDS_EVERY_MINUTE = 5 * 60;

export type SourceState = "ok" | "behind" | "partial" | "failing" | "not_configured";

/** The same for every workspace, and so says nothing of what was found. */
export interface SourceStatus {
  source: SourceName;
  status: SourceState;
  reason: string | null;
  last_success_at: string | null;
  /** Whatever was published longer ago than this has been dealt with. Null when the source has never run. */
  lag_seconds: number | null;
  pending_items: number;
}

function items(count: number): string {
  return count === 1 ? "1 item" : `${count.toLocaleString("en-US")} items`;
}

async function statusOf(source: SourceName): Promise<SourceStatus> {
  const state = await db().leakSourceState.findUnique({ where: { source } });
  const known = {
    source,
    last_success_at: state?.succeededAt?.toISOString() ?? null,
    lag_seconds: null,
    pending_items: 0,
  };
  const notConfigured = whyNotConfigured(source);
  if (notConfigured) return { ...known, status: "not_configured", reason: notConfigured };
  if (!state?.outcome) return { ...known, status: "behind", reason: "Its first poll has not finished yet." };

  const recently = new Date(Date.now() - PARTIAL_FOR_MS);
  const [pending, retrying, partial] = await Promise.all([
    db().leakItem.aggregate({ where: { source, state: "pending" }, _count: true, _min: { createdAt: true } }),
    db().leakItem.aggregate({
      where: { source, state: "pending", failures: { gt: 0 } },
      _count: true,
      _min: { note: true },
    }),
    db().leakItem.aggregate({
      where: { source, state: "partial", finishedAt: { gt: recently } },
      _count: true,
      _min: { note: true },
    }),
  ]);
  const readUntil = Math.min(
    (state.succeededAt ?? state.createdAt).getTime(),
    pending._min.createdAt?.getTime() ?? Infinity,
  );
  const lag = Math.max(0, Math.round((Date.now() - readUntil) / 1000));
  const verdict = (status: SourceState, reason: string | null): SourceStatus => ({
    ...known,
    lag_seconds: lag,
    pending_items: pending._count,
    status,
    reason,
  });

  if (state.outcome !== "ok") return verdict(state.outcome as SourceState, state.reason);
  if (retrying._count > 0)
    return verdict("behind", `${items(retrying._count)} to try again. ${retrying._min.note}`);
  if (lag > (SOURCES[source].everyMinute ? LATE_AFTER_SECONDS_EVERY_MINUTE : LATE_AFTER_SECONDS)) {
    return verdict(
      "behind",
      pending._count > 0 ? `${items(pending._count)} still to scan.` : "Its poll is overdue.",
    );
  }
  if (state.gapAt && state.gapAt > recently) return verdict("partial", state.gapReason);
  if (partial._count > 0) {
    return verdict(
      "partial",
      `${items(partial._count)} not read in full in the last day, such as: ${partial._min.note}`,
    );
  }
  return verdict("ok", null);
}

/** For the operator: metrics and the command line. */
export function sourceStatuses(): Promise<SourceStatus[]> {
  return Promise.all(SOURCE_NAMES.map(statusOf));
}

export async function listLeakSources(actor: Actor): Promise<SourceStatus[]> {
  authorize(actor, "leaks.read");
  return sourceStatuses();
}
