import type { Tx } from "@/lib/base/db/client";
import type { LedgerEntry } from "@/lib/base/db/generated/client";
import { sumUsage } from "@/lib/features/usage/storage/sum-usage";
import { spanOf } from "./months";
import type { StatementLine } from "./statement-view";

/** Where the month before left off. */
export interface Carried {
  closingBalance: number;
  spentToDate: number;
}

export interface Totals extends Carried {
  month: string;
  openingBalance: number;
  added: number;
  spent: number;
  lapsed: number;
  takenBack: number;
}

export interface DrawnUp extends Totals {
  lines: StatementLine[];
}

export const NOTHING_CARRIED: Carried = { closingBalance: 0, spentToDate: 0 };

const BLANK = {
  date: null,
  requests: null,
  project_id: null,
  project_name: null,
  key_id: null,
  key_name: null,
  endpoint: null,
  tag: null,
};

function entryLine({ kind, description, createdAt, ...entry }: LedgerEntry): StatementLine {
  const credits = Number(entry.credits);
  const type = credits >= 0 ? "added" : kind === "lapse" ? "lapsed" : "taken_back";
  return { type, ...BLANK, date: createdAt.toISOString(), description, credits };
}

/** From the usage totals, which outlive the request log. One line for each key, endpoint and tag that spent anything. */
async function requestLines(tx: Tx, workspaceId: string, edges: number[]): Promise<StatementLine[]> {
  const usage = await sumUsage({ workspaceId, mode: "live", edges, by: ["key_id", "endpoint", "tag"] }, tx);
  const spending = usage
    .filter(({ credits }) => credits !== 0)
    .sort((one, other) => other.credits - one.credits);
  const keys = await tx.$queryRaw<
    Pick<StatementLine, "project_id" | "project_name" | "key_id" | "key_name">[]
  >`
    SELECT p.id AS project_id, p.name AS project_name, k.id AS key_id, k.name AS key_name
    FROM api_keys k JOIN projects p ON p.id = k.project_id
    WHERE k.workspace_id = ${workspaceId} AND k.id = ANY (${spending.map(({ key_id }) => key_id)}::text[])`;
  const names = new Map(keys.map((key) => [key.key_id, key]));
  return spending.map(({ key_id, endpoint, tag, requests, credits }) => ({
    type: "spent",
    ...BLANK,
    description: `Requests to ${endpoint}`,
    credits: -credits,
    requests,
    key_id,
    ...names.get(key_id),
    endpoint,
    tag: tag || null,
  }));
}

/** The same total as one line, which costs the same however many keys and tags there are. */
async function requestTotal(tx: Tx, workspaceId: string, edges: number[]): Promise<StatementLine[]> {
  const usage = await sumUsage({ workspaceId, mode: "live", edges }, tx);
  return usage.map(({ credits }) => ({
    type: "spent",
    ...BLANK,
    description: "Requests",
    credits: -credits,
  }));
}

/**
 * What has changed in earlier months since they were closed. Usage puts a refund in the month of its request, and a
 * closed statement never changes, so the difference is entered in the month that finds it.
 */
async function lateLines(
  tx: Tx,
  workspaceId: string,
  from: Date,
  carried: Carried,
): Promise<StatementLine[]> {
  const [usage] = await sumUsage({ workspaceId, mode: "live", edges: [0, from.getTime()] }, tx);
  const { _sum: ledger } = await tx.ledgerEntry.aggregate({
    where: { workspaceId, kind: { not: "usage" }, createdAt: { lt: from } },
    _sum: { credits: true },
  });
  const refunded = carried.spentToDate - (usage?.credits ?? 0);
  const entered = Number(ledger.credits) - carried.closingBalance - carried.spentToDate;
  const requests =
    refunded > 0 ? "Refunds of requests made in earlier months" : "Requests of earlier months, recorded late";
  const lines: StatementLine[] = [
    { type: "spent", ...BLANK, description: requests, credits: refunded },
    {
      type: entered > 0 ? "added" : "taken_back",
      ...BLANK,
      description: "Entries of earlier months, recorded late",
      credits: entered,
    },
  ];
  return lines.filter(({ credits }) => credits !== 0);
}

/** Works a month out from the ledger and usage as they are now. */
export async function drawUpStatement(
  tx: Tx,
  workspaceId: string,
  month: string,
  carried: Carried,
  { totalsOnly = false } = {},
): Promise<DrawnUp> {
  const { from, to } = spanOf(month);
  const edges = [from.getTime(), to.getTime()];
  const entries = await tx.ledgerEntry.findMany({
    where: { workspaceId, kind: { not: "usage" }, credits: { not: 0 }, createdAt: { gte: from, lt: to } },
    orderBy: [{ createdAt: "asc" }, { kind: "asc" }],
  });
  const lines = [
    ...entries.map(entryLine),
    ...(await (totalsOnly ? requestTotal : requestLines)(tx, workspaceId, edges)),
    ...(await lateLines(tx, workspaceId, from, carried)),
  ];
  const removed = (type: StatementLine["type"]): number =>
    lines.reduce((sum, line) => (line.type === type ? sum - line.credits : sum), 0);
  const [added, spent, lapsed, takenBack] = [
    0 - removed("added"),
    removed("spent"),
    removed("lapsed"),
    removed("taken_back"),
  ];
  return {
    month,
    openingBalance: carried.closingBalance,
    added,
    spent,
    lapsed,
    takenBack,
    closingBalance: carried.closingBalance + added - spent - lapsed - takenBack,
    spentToDate: carried.spentToDate + spent,
    lines,
  };
}
