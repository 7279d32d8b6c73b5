import type { Command } from "commander";
import { printResult } from "../output";

export function addLoginLinkCommand(program: Command): void {
  program
    .command("login-link")
    .description("print a single-use sign-in URL")
    .argument("<email>")
    .action(async (email: string, _options: unknown, command: Command) => {
      const { withDatabase } = await import("../with-database");
      const { createLoginLink } = await import("@/lib/features/accounts/create-login-link");
      const url = await withDatabase(() => createLoginLink(email));
      printResult(command, { url }, url);
    });
}
