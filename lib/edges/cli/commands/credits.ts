import type { Command } from "commander";
import { systemActor } from "@/lib/base/access/actor";
import { printResult } from "../output";

export function addCreditsCommand(program: Command): void {
  program
    .command("credits")
    .description("manage credits")
    .command("grant")
    .description("add credits that never lapse")
    .argument("<workspace-id>")
    .argument("<credits>", "a whole number")
    .requiredOption("--reason <text>", "shown in the workspace's ledger and audit log")
    .action(
      async (workspaceId: string, credits: string, { reason }: { reason: string }, command: Command) => {
        const { withDatabase } = await import("../with-database");
        const { grantCredits } = await import("@/lib/features/ledger/grant-credits");
        await withDatabase(async () => {
          const grant = await grantCredits(systemActor(workspaceId.trim(), "command line"), {
            credits,
            reason,
          });
          printResult(command, grant, `Granted ${grant.credits}. The balance is ${grant.balance}.`);
        });
      },
    );
}
