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
      const { maySignIn } = await import("@/lib/features/accounts/may-sign-in");
      const [url, welcome] = await withDatabase(
        async () => [await createLoginLink(email), await maySignIn(email.trim().toLowerCase())] as const,
      );
      if (!welcome)
        process.stderr.write(
          "SIGN_UP is closed to this address, so the link will be refused. Invite it, or run `workspace create --owner`.\n",
        );
      printResult(command, { url }, url);
    });
}
