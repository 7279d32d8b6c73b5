import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { closeStatements, totalsOf, type NextMonth } from "./close-statements";
import { drawUpStatement, type DrawnUp, type Totals } from "./draw-up-statement";
import { monthAfter, monthField, monthInWords, monthOf } from "./months";
import { sharesOf, type StatementLine, type StatementSummary, type StatementView } from "./statement-view";

const statementInput = z.strictObject({ month: monthField });

/** This month and, for its first minutes, the one before. One snapshot, so that the breakdowns agree with the totals. */
function drawUpOpenMonths(
  workspaceId: string,
  next: NextMonth,
  options?: { totalsOnly: boolean },
): Promise<DrawnUp[]> {
  return db().$transaction(
    async (tx) => {
      const open: DrawnUp[] = [];
      for (let { month } = next; month <= monthOf(Date.now()); month = monthAfter(month)) {
        open.push(await drawUpStatement(tx, workspaceId, month, open.at(-1) ?? next.carried, options));
      }
      return open;
    },
    { isolationLevel: "RepeatableRead" },
  );
}

function summaryOf(totals: Totals, status: StatementSummary["status"]): StatementSummary {
  const { month, openingBalance, added, spent, lapsed, takenBack, closingBalance } = totals;
  return {
    month,
    status,
    opening_balance: openingBalance,
    added,
    spent,
    lapsed,
    taken_back: takenBack,
    closing_balance: closingBalance,
  };
}

function viewOf({ lines, ...totals }: DrawnUp, status: StatementSummary["status"]): StatementView {
  return {
    ...summaryOf(totals, status),
    lines,
    by_project: sharesOf(lines, (line) => [line.project_id, line.project_name]),
    by_key: sharesOf(lines, (line) => [line.key_id, line.key_name]),
    by_endpoint: sharesOf(lines, (line) => [line.endpoint, line.endpoint]),
    by_tag: sharesOf(lines, (line) => [line.tag, line.tag ?? "No tag"]),
  };
}

/** Every month from the workspace's first, newest first. Statements are live data, so a test key sees none. */
export async function listStatements(actor: Actor): Promise<StatementSummary[]> {
  authorize(actor, "balance.read");
  const { workspaceId, mode } = visibleTo(actor);
  if (mode === "test") return [];
  const next = await closeStatements(workspaceId);
  const closed = await db().statement.findMany({
    where: { workspaceId, month: { lt: next.month } },
    orderBy: { month: "asc" },
    omit: { lines: true },
  });
  return [
    ...closed.map((row) => summaryOf(totalsOf(row), "closed")),
    ...(await drawUpOpenMonths(workspaceId, next, { totalsOnly: true })).map((statement) =>
      summaryOf(statement, "open"),
    ),
  ].reverse();
}

/** A test key gets a statement of zeros, as test requests cost nothing. */
function emptyStatement(month: string): StatementView {
  const zeros = {
    openingBalance: 0,
    added: 0,
    spent: 0,
    lapsed: 0,
    takenBack: 0,
    closingBalance: 0,
    spentToDate: 0,
  };
  return viewOf({ month, ...zeros, lines: [] }, month < monthOf(Date.now()) ? "closed" : "open");
}

/** A month that is over never changes. This month's statement runs up to now. */
export async function readStatement(
  actor: Actor,
  input: z.input<typeof statementInput>,
): Promise<StatementView> {
  authorize(actor, "balance.read");
  authorize(actor, "usage.read");
  const { month } = parseInput(statementInput, input);
  const { workspaceId, mode } = visibleTo(actor);
  const none = (why: string): AppError =>
    new AppError("not_found", `There is no statement for ${monthInWords(month)}: ${why}.`);
  if (month > monthOf(Date.now())) throw none("that month has not begun");
  if (mode === "test") return emptyStatement(month);
  const next = await closeStatements(workspaceId);
  const open =
    month >= next.month && (await drawUpOpenMonths(workspaceId, next)).find((one) => one.month === month);
  if (open) return viewOf(open, "open");
  const row = await db().statement.findUnique({ where: { workspaceId_month: { workspaceId, month } } });
  if (!row) throw none("the workspace did not exist yet");
  return viewOf({ ...totalsOf(row), lines: row.lines as StatementLine[] }, "closed");
}
