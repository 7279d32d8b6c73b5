import type { Command } from "commander";
import { asOperator } from "../as-operator";
import { printResult } from "../output";

const CHANGES = [
  {
    name: "grant",
    description: "add credits that never lapse",
    operation: "grantWorkspaceCredits",
    done: "Granted",
  },
  {
    name: "take-back",
    description: "remove credits, up to the balance",
    operation: "takeBackWorkspaceCredits",
    done: "Took back",
  },
] as const;

export function addCreditsCommand(program: Command): void {
  const parent = program.command("credits").description("manage credits");
  for (const { name, description, operation, done } of CHANGES) {
    parent
      .command(name)
      .description(description)
      .argument("<workspace-id>")
      .argument("<credits>", "a whole number")
      .requiredOption(
        "--reason <text>",
        "mailed to the owners, and shown in the workspace's ledger and audit log",
      )
      .action((workspaceId: string, credits: string, { reason }: { reason: string }, command: Command) =>
        asOperator(async (operator) => {
          const operations = await import("@/lib/features/operator/adjust-billing");
          const change = await operations[operation](operator, workspaceId, { credits, reason });
          printResult(command, change, `${done} ${change.credits}. The balance is ${change.balance}.`);
        }),
      );
  }
}
