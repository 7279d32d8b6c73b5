import { db, lockName, transaction, type Tx } from "@/lib/base/db/client";
import type { Statement } from "@/lib/base/db/generated/client";
import { mailFinance } from "../finance/mail-finance";
import {
  drawUpStatement,
  NOTHING_CARRIED,
  type Carried,
  type DrawnUp,
  type Totals,
} from "./draw-up-statement";
import { firstOpenMonth, monthAfter, monthBefore, monthInWords, monthOf } from "./months";
import { sharesOf } from "./statement-view";

const MAX_MAILED_PROJECTS = 20;

export function totalsOf(row: Omit<Statement, "lines">): Totals {
  return {
    month: row.month,
    openingBalance: Number(row.openingBalance),
    added: Number(row.added),
    spent: Number(row.spent),
    lapsed: Number(row.lapsed),
    takenBack: Number(row.takenBack),
    closingBalance: Number(row.closingBalance),
    spentToDate: Number(row.spentToDate),
  };
}

/** The first month that is not closed, and what it opens on. */
export interface NextMonth {
  month: string;
  carried: Carried;
}

async function nextMonth(tx: Tx, workspaceId: string): Promise<NextMonth> {
  const where = { workspaceId };
  const last = await tx.statement.findFirst({ where, orderBy: { month: "desc" }, omit: { lines: true } });
  if (last) return { month: monthAfter(last.month), carried: totalsOf(last) };
  const { createdAt } = await tx.workspace.findUniqueOrThrow({ where: { id: workspaceId } });
  const first = await tx.ledgerEntry.findFirst({ where, orderBy: { createdAt: "asc" } });
  return {
    month: monthOf(first && first.createdAt < createdAt ? first.createdAt : createdAt),
    carried: NOTHING_CARRIED,
  };
}

function mailStatement(tx: Tx, workspaceId: string, statement: DrawnUp): Promise<void> {
  const projects = sharesOf(statement.lines, (line) => [line.project_id, line.project_name]);
  const figures: [string, number][] = [
    ["Opening balance", statement.openingBalance],
    ["Added", statement.added],
    ["Spent", statement.spent],
    ["Lapsed", statement.lapsed],
    ["Taken back", statement.takenBack],
    ["Closing balance", statement.closingBalance],
    ...projects
      .slice(0, MAX_MAILED_PROJECTS)
      .map(({ name, credits }): [string, number] => [`Spent by ${name}`, credits]),
  ];
  return mailFinance(tx, workspaceId, {
    heading: `Statement for ${monthInWords(statement.month)}`,
    paragraphs: [
      "The figures are credits, for the calendar month in UTC. Any member of the workspace can print the whole statement or export it as CSV from the Billing page.",
    ],
    facts: figures.map(([label, credits]) => ({ label, value: credits.toLocaleString("en-US") })),
  });
}

/** Stores, in order, each month of the workspace that is over. Reading a statement does this too, so no job is needed. */
export async function closeStatements(workspaceId: string): Promise<NextMonth> {
  const open = firstOpenMonth();
  let next = await nextMonth(db(), workspaceId);
  while (next.month < open) {
    next = await transaction(async (tx) => {
      await lockName(tx, `statements of ${workspaceId}`);
      const due = await nextMonth(tx, workspaceId);
      if (due.month >= open) return due;
      const statement = await drawUpStatement(tx, workspaceId, due.month, due.carried);
      await tx.statement.create({
        data: { workspaceId, ...statement, closedAt: new Date() },
        select: { month: true },
      });
      if (due.month === monthBefore(open)) await mailStatement(tx, workspaceId, statement);
      return { month: monthAfter(due.month), carried: statement };
    });
  }
  return next;
}

/** Closes last month everywhere, so that it is fixed, and mailed, whether or not anyone looks at it. */
export async function closeDueStatements(signal: AbortSignal): Promise<number> {
  const open = firstOpenMonth();
  const due = await db().wallet.findMany({
    where: {
      workspace: { deletedAt: null, createdAt: { lt: new Date(open) } },
      statements: { none: { month: monthBefore(open) } },
    },
    select: { workspaceId: true },
  });
  // One workspace's failure must not keep the rest from their statements.
  const failures: unknown[] = [];
  for (const { workspaceId } of due) {
    signal.throwIfAborted();
    await closeStatements(workspaceId).catch((error: unknown) => failures.push(error));
  }
  if (failures.length > 0)
    throw new AggregateError(failures, `${failures.length} workspaces' statements could not be closed.`);
  return due.length;
}
