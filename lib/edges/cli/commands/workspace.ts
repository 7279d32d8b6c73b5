import type { Command } from "commander";
import type { WorkspaceRow } from "@/lib/features/operator/list-workspaces";
import { asOperator } from "../as-operator";
import { printResult } from "../output";

function addCreate(parent: Command): void {
  parent
    .command("create")
    .description("create a workspace, its owner and a live key with every scope")
    .requiredOption("--name <name>", "the workspace's name")
    .requiredOption("--owner <email>", "its owner's address")
    .option("--plan <plan>", "free, pro, scale or enterprise", "free")
    .option("--credits <number>", "the opening balance, in place of the plan's")
    .action(
      async (options: { name: string; owner: string; plan: string; credits?: string }, command: Command) => {
        const { withDatabase } = await import("../with-database");
        const { provisionWorkspace } = await import("@/lib/features/workspaces/provision-workspace");
        await withDatabase(async () => {
          const made = await provisionWorkspace(options);
          const text = `Workspace  ${made.workspace_id}\nAdmin key  ${made.admin_key}\n\nThe key is shown only this once.`;
          printResult(command, made, text);
        });
      },
    );
}

function toColumns(workspaces: WorkspaceRow[]): string {
  const rows = [
    ["ID", "STATUS", "PLAN", "BALANCE", "OWNER", "NAME"],
    ...workspaces.map(({ id, status, plan, balance, owner, name, match }) => {
      const requests = match?.requests ? ` (requests to ${match.value}: ${match.requests})` : "";
      return [id, status, plan, String(balance), owner ?? "-", name + requests];
    }),
  ];
  const widths = rows.reduce<number[]>(
    (widest, row) => row.map((cell, at) => Math.max(cell.length, widest[at] ?? 0)),
    [],
  );
  return rows
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

function addList(parent: Command): void {
  parent
    .command("list")
    .description("list workspaces, newest first, or search for one")
    .argument(
      "[search]",
      "a name, a member's address, a workspace, key, trace or Stripe customer id, or a target domain",
    )
    .option("--status <status>", "active, suspended or deleted")
    .option("--plan <plan>", "free, pro, scale or enterprise")
    .action((q: string | undefined, { status, plan }: { status?: string; plan?: string }, command: Command) =>
      asOperator(async (operator) => {
        const { listAllWorkspaces } = await import("@/lib/features/operator/list-workspaces");
        const { data, next_cursor, complete } = await listAllWorkspaces(operator, { q, status, plan });
        if (!complete)
          process.stderr.write(
            "Workspaces may be missing: the index of domains is behind. Run `hypedata job run operator-figures`.\n",
          );
        printResult(
          command,
          { data, next_cursor, complete },
          data.length > 0 ? toColumns(data) : "No workspaces found.",
        );
      }),
    );
}

function addSuspension(parent: Command): void {
  parent
    .command("suspend")
    .description("refuse a workspace's keys, and stop its streams and jobs")
    .argument("<workspace-id>")
    .requiredOption("--reason <text>", "mailed to the owners and shown to every member")
    .action((id: string, { reason }: { reason: string }, command: Command) =>
      asOperator(async (operator) => {
        const { suspendWorkspace } = await import("@/lib/features/operator/suspend-workspace");
        const result = await suspendWorkspace(operator, id, { reason });
        printResult(
          command,
          result,
          result.changed
            ? "Suspended. Its owners have been told."
            : "It was already suspended. Nothing changed.",
        );
      }),
    );
  parent
    .command("resume")
    .description("end a suspension")
    .argument("<workspace-id>")
    .option("--reason <text>", "mailed to the owners")
    .action((id: string, { reason }: { reason?: string }, command: Command) =>
      asOperator(async (operator) => {
        const { resumeWorkspace } = await import("@/lib/features/operator/suspend-workspace");
        const result = await resumeWorkspace(operator, id, { reason });
        printResult(
          command,
          result,
          result.changed ? "Resumed. Its owners have been told." : "It was not suspended. Nothing changed.",
        );
      }),
    );
}

function addSetPlan(parent: Command): void {
  parent
    .command("set-plan")
    .description("change the plan of a workspace that has no Stripe subscription")
    .argument("<workspace-id>")
    .argument("<plan>", "free, pro, scale or enterprise")
    .option("--reason <text>", "mailed to the owners")
    .action((id: string, plan: string, { reason }: { reason?: string }, command: Command) =>
      asOperator(async (operator) => {
        const { setWorkspacePlan } = await import("@/lib/features/operator/adjust-billing");
        const result = await setWorkspacePlan(operator, id, { plan, reason });
        printResult(command, result, `The plan is ${result.plan}. The balance is ${result.balance}.`);
      }),
    );
}

export function addWorkspaceCommand(program: Command): void {
  const parent = program.command("workspace").description("manage workspaces");
  for (const add of [addCreate, addList, addSuspension, addSetPlan]) add(parent);
}
