import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { SOURCE_NAMES, type SourceName } from "@/lib/base/config/leaks";
import { db } from "@/lib/base/db/client";
import { judgeSource, type Judgement, type SourceState } from "./judge-source";

export type { SourceState };

/** For customers. It is the same for every workspace, and names no setting, no item and nothing that was found. */
export interface SourceStatus {
  source: SourceName;
  status: SourceState;
  /** What the status means for their keys. Null when everything has been read. */
  reason: string | null;
  last_success_at: string | null;
}

/** For the operator. */
export interface OperatorSourceStatus extends SourceStatus {
  /** The cause, which may name a setting or an item. */
  reason: string | null;
  /** Whatever was published longer ago than this has been tried. Null when the source has never run. */
  lag_seconds: number | null;
  pending_items: number;
}

function explain({ status, hasUnreadItems, lastSuccessAt }: Judgement): string | null {
  switch (status) {
    case "ok":
      return hasUnreadItems
        ? "Up to date, apart from a few files that were removed or could not be opened."
        : null;
    case "behind":
      return lastSuccessAt
        ? "We are catching up, newest first. A key published there may be found later than usual."
        : "The first search has not finished yet.";
    case "partial":
      return "Some of what was published recently could not be read. A key in that part would be missed.";
    case "failing":
      return "We cannot search it at the moment, and keep trying. A key published there is not found until we can.";
    case "not_configured":
      return "We do not search it.";
  }
}

export async function listLeakSources(actor: Actor): Promise<SourceStatus[]> {
  authorize(actor, "leaks.read");
  return Promise.all(
    SOURCE_NAMES.map(async (source) => {
      const judged = await judgeSource(source);
      const last_success_at = judged.lastSuccessAt?.toISOString() ?? null;
      return { source, status: judged.status, reason: explain(judged), last_success_at };
    }),
  );
}

/** For metrics and the operator's pages. It checks no permission. */
export function sourceStatuses(): Promise<OperatorSourceStatus[]> {
  return Promise.all(
    SOURCE_NAMES.map(async (source) => {
      const { status, reason, lastSuccessAt, lagSeconds } = await judgeSource(source);
      return {
        source,
        status,
        reason,
        last_success_at: lastSuccessAt?.toISOString() ?? null,
        lag_seconds: lagSeconds,
        pending_items:
          lagSeconds === null ? 0 : await db().leakItem.count({ where: { source, state: "pending" } }),
      };
    }),
  );
}
