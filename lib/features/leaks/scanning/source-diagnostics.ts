import { leakSettings } from "@/lib/base/config/leaks";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { whyNotConfigured } from "../sources/all-sources";
import { sourceStatuses, type OperatorSourceStatus } from "./source-status";

const LISTED_ITEMS = 100;

export interface UnreadItem {
  /** Such as `left-pad@1.3.0`, with any key masked. */
  label: string;
  reason: string;
  state: "retrying" | "given_up";
  /** When it was given up; or, while it is being retried, when it was listed. */
  at: string;
}

export interface SourceDiagnostics extends OperatorSourceStatus {
  /** What keeps a source that is switched on from running, such as a missing token. */
  settings_problem: string | null;
  /** The items being retried, and those given up or read only in part in the last day. */
  unread_count: number;
  /** The newest hundred of them. */
  unread_items: UnreadItem[];
}

async function diagnose(status: OperatorSourceStatus): Promise<SourceDiagnostics> {
  const { source } = status;
  const where = {
    OR: [
      { source, state: "pending", taken: true, failures: { gt: 0 } },
      { source, state: "partial", finishedAt: { gt: new Date(Date.now() - DAY_MS) } },
    ],
  };
  const [count, rows] = await Promise.all([
    db().leakItem.count({ where }),
    db().leakItem.findMany({
      where,
      orderBy: [{ finishedAt: "desc" }, { createdAt: "desc" }],
      take: LISTED_ITEMS,
    }),
  ]);
  return {
    ...status,
    settings_problem: leakSettings().LEAK_SOURCES.includes(source) ? whyNotConfigured(source) : null,
    unread_count: count,
    unread_items: rows.map(({ label, note, finishedAt, createdAt }) => ({
      label,
      reason: note ?? "",
      state: finishedAt ? "given_up" : "retrying",
      at: (finishedAt ?? createdAt).toISOString(),
    })),
  };
}

/** Everything about each source that customers are not shown. The caller must have checked that an operator asks. */
export async function listSourceDiagnostics(): Promise<SourceDiagnostics[]> {
  return Promise.all((await sourceStatuses()).map(diagnose));
}
