import type { Command } from "commander";
import { printResult } from "../output";

export function addTwoStepCommand(program: Command): void {
  program
    .command("two-step")
    .description("manage people's two-step sign-in")
    .command("reset")
    .description("turn it off for someone who has lost their app and recovery codes, and sign them out")
    .argument("<email>")
    .action(async (email: string, _options: unknown, command: Command) => {
      const { withDatabase } = await import("../with-database");
      const { resetTwoStep } = await import("@/lib/features/accounts/two-step/reset-two-step");
      await withDatabase(() => resetTwoStep(email));
      printResult(command, { email, two_step: false }, `Two-step sign-in is off for ${email}.`);
    });
}
