import { Option, type Command } from "commander";
import { ROLES, type Role } from "@/lib/edges/server/roles";
import { printResult } from "../output";

export function addStartCommand(program: Command): void {
  program
    .command("start")
    .description("run the database, migrations, dashboard, API and worker")
    .addOption(
      new Option("--role <role>", "web is the dashboard and the API; api is the API alone")
        .choices(Object.keys(ROLES))
        .default("all"),
    )
    .addOption(new Option("--dev", "serve the dashboard from its sources, with hot reload").hideHelp())
    .action(async ({ role, dev = false }: { role: Role; dev?: boolean }, command: Command) => {
      const { runServer } = await import("../run-server");
      const { summarizeStart } = await import("../start-summary");
      const { storageSettings } = await import("@/lib/base/config/storage");
      const isEmbedded = !storageSettings().DATABASE_URL;
      await runServer({ role, dev }, (url) => {
        const { features, text } = summarizeStart(role, url, isEmbedded);
        printResult(command, { role, url, features }, text);
      });
    });
}
