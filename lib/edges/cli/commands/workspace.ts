import type { Command } from "commander";
import { printResult } from "../output";

export function addWorkspaceCommand(program: Command): void {
  program
    .command("workspace")
    .description("manage workspaces")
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
