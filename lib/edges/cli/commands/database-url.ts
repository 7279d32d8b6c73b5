import type { Command } from "commander";
import { printResult } from "../output";
import { stopSignal } from "../stop-signal";

async function embeddedUrl(): Promise<string> {
  const { dataFolder } = await import("@/lib/base/db/embedded/data-folder");
  const { sharePostgres } = await import("@/lib/base/db/embedded/share-postgres");
  // Ctrl-C must not come between starting Postgres and stopping it.
  stopSignal();
  const postgres = await sharePostgres(dataFolder());
  await postgres.release();
  if (!postgres.wasInUse)
    process.stderr.write("The embedded database answers only while `hypedata start` runs.\n");
  return postgres.url;
}

export function addDatabaseUrlCommand(program: Command): void {
  program
    .command("database-url")
    .description("print the URL of the database in use")
    .action(async (_options: unknown, command: Command) => {
      const { storageSettings } = await import("@/lib/base/config/storage");
      const url = storageSettings().DATABASE_URL ?? (await embeddedUrl());
      printResult(command, { url }, url);
    });
}
