import { Command, CommanderError } from "commander";
import { redactSecrets } from "@/lib/base/log/redact";
import { defineScanCommand } from "@/lib/edges/cli/commands/scan";
import manifest from "./package.json" with { type: "json" };

const program = new Command("hypedata-scan")
  .version(manifest.version)
  .option("--json", "print one JSON value, and nothing else, on stdout")
  .configureOutput({ outputError: () => undefined })
  .exitOverride();
defineScanCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  // Commander also throws after printing the help or the version.
  if (!(error instanceof CommanderError && error.exitCode === 0)) {
    const cause = error instanceof Error ? error.message : String(error);
    const message = redactSecrets(cause.replace(/^error: /, "").replace(/\s*\n\s*/g, " "));
    process.stderr.write(`hypedata-scan: ${message}\n`);
    if (program.opts().json) process.stdout.write(`${JSON.stringify({ error: { message } })}\n`);
    process.exitCode = error instanceof CommanderError ? 2 : 1;
  }
}
