import type { Command } from "commander";
import { printResult } from "../output";

export function addBackupCommand(program: Command): void {
  program
    .command("backup")
    .description("write the database to one file, while servers keep running")
    .argument("[path]", "a new file, or a folder for a file named after the time", ".")
    .action(async (path: string, _options: unknown, command: Command) => {
      const { backUp } = await import("../backup/back-up");
      const result = await backUp(path);
      const advice = result.includes_auth_secret
        ? "It includes the secret that opens the encrypted values, so keep it private."
        : "It does not include AUTH_SECRET, which a restore also needs. Keep a copy of that too.";
      const size = `${Math.ceil(result.bytes / 1000).toLocaleString("en-US")} kB`;
      printResult(command, result, `Wrote ${result.file} (${size}).\n${advice}`);
    });
}

export function addRestoreCommand(program: Command): void {
  program
    .command("restore")
    .description("fill the database from a file that backup wrote")
    .argument("<file>")
    .option("--replace", "replace the data in the embedded database, after saving it to a backup in DATA_DIR")
    .action(async (file: string, { replace = false }: { replace?: boolean }, command: Command) => {
      const { restore } = await import("../backup/restore");
      const result = await restore(file, replace);
      const lines = [
        `Restored the backup of ${result.created_at}.`,
        result.replaced_data_file && `The data that it replaced is in ${result.replaced_data_file}.`,
        "Keys that were revoked after the backup was made work again: revoke them anew.",
        ...result.warnings.map((warning) => `Warning: ${warning}`),
      ];
      printResult(command, result, lines.filter(Boolean).join("\n"));
    });
}
