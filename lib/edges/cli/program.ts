import { Command, CommanderError } from "commander";
import { redactSecrets } from "@/lib/base/log/redact";
import manifest from "@/package.json" with { type: "json" };
import { addBackupCommand, addRestoreCommand } from "./commands/backup";
import { addCreditsCommand } from "./commands/credits";
import { addDatabaseUrlCommand } from "./commands/database-url";
import { addDemoCommand } from "./commands/demo";
import { addDoctorCommand } from "./commands/doctor";
import { addJobCommand } from "./commands/job";
import { addLoginLinkCommand } from "./commands/login-link";
import { addScanCommand } from "./commands/scan";
import { addStartCommand } from "./commands/start";
import { addStripeCommand } from "./commands/stripe";
import { addTwoStepCommand } from "./commands/two-step";
import { addWorkspaceCommand } from "./commands/workspace";
import { wantsJson } from "./output";

// Each imports what it runs only when it runs, so `--help` and `scan` load little.
const COMMANDS = [
  addStartCommand,
  addDemoCommand,
  addDoctorCommand,
  addWorkspaceCommand,
  addCreditsCommand,
  addLoginLinkCommand,
  addTwoStepCommand,
  addJobCommand,
  addScanCommand,
  addStripeCommand,
  addDatabaseUrlCommand,
  addBackupCommand,
  addRestoreCommand,
];

const USAGE_CODES = ["invalid_request", "not_found", "not_configured"];

/** The operator asked for something impossible, as opposed to the work failing. */
function isUsageError(error: Error): boolean {
  if (error instanceof CommanderError || error.name === "ConfigError") return true;
  return error.name === "AppError" && "code" in error && USAGE_CODES.includes(String(error.code));
}

function reportFailure(program: Command, error: Error): void {
  const showedHelp = error instanceof CommanderError && /^commander\.(help|version)/.test(error.code);
  if (showedHelp && error.exitCode === 0) return;
  const cause = showedHelp ? "name one of the commands above" : error.message.replace(/^error: /, "");
  const message = redactSecrets(cause.replace(/\s*\n\s*/g, " ").trim());
  process.exitCode = isUsageError(error) ? 2 : 1;
  process.stderr.write(`hypedata: ${message}\n`);
  if (process.env.LOG_LEVEL === "debug") process.stderr.write(`${redactSecrets(error.stack ?? "")}\n`);
  if (wantsJson(program)) process.stdout.write(`${JSON.stringify({ error: { message } })}\n`);
}

export function createProgram(): Command {
  const program = new Command("hypedata")
    .description(manifest.description)
    .version(manifest.version)
    .option("--json", "print one JSON value, and nothing else, on stdout")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    // The flag is parsed here wherever it stands, so a command that declares it too would never see it.
    .hook("preAction", (root, command) => {
      if (command.options.some((option) => option.long === "--json"))
        command.setOptionValue("json", wantsJson(root));
    })
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}

export async function runProgram(argv: string[]): Promise<void> {
  const program = createProgram();
  await program.parseAsync(argv).catch((error: unknown) => {
    reportFailure(program, error instanceof Error ? error : new Error(String(error)));
  });
}
