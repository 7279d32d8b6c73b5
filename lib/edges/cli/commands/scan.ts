import { lstatSync } from "node:fs";
import { InvalidArgumentError, type Command } from "commander";
import { DEFAULT_LIMITS } from "@/lib/features/finder/limits";
import { maskKeys } from "@/lib/features/finder/mask-keys";
import { ScanCollector } from "@/lib/features/finder/scan-collector";
import { scanPaths, STANDARD_INPUT } from "@/lib/features/finder/scan-paths";
import { printResult, wantsJson } from "../output";
import { createProgress, describeScan, printable, scanAsJson } from "../scan-report";
import { scanAsSarif } from "../scan-sarif";

const GIB = 1024 ** 3;

interface ScanOptions {
  staged?: boolean;
  history?: boolean;
  sarif?: boolean;
  strict?: boolean;
  maxInflated: number;
}

export function addScanCommand(program: Command): void {
  defineScanCommand(program.command("scan"));
}

/** Makes `command` the scanner: `hypedata scan` here, and `hypedata-scan` in the package of that name. */
export function defineScanCommand(command: Command): void {
  command
    .description("Look for Hypedata keys in files, folders, archives and git history. Needs no database.")
    .argument("[path...]", `files, folders or archives; ${STANDARD_INPUT} reads standard input`)
    .option("--staged", "scan what is in git's index, and so will be committed, instead of the files on disk")
    .option("--history", "scan every object of the git repository instead of the files on disk")
    .option("--sarif", "print the result as SARIF, for a code-scanning page")
    .option("--strict", "also exit 1 when something could not be read")
    .option(
      "--max-inflated <GiB>",
      "how far one archive may inflate",
      parseSize,
      DEFAULT_LIMITS.maxInflatedBytes / GIB,
    )
    .addHelpText("after", "\nExits 0 when no key is found, 1 on a finding, 2 on a usage error.")
    .action(scan);
}

async function scanRepositories(
  paths: string[],
  options: ScanOptions,
  collector: ScanCollector,
): Promise<void> {
  const [{ scanStaged }, { scanHistory }] = await Promise.all([
    import("@/lib/features/finder/git/scan-staged"),
    import("@/lib/features/finder/git/scan-history"),
  ]);
  for (const path of paths.length > 0 ? new Set(paths) : [undefined]) {
    if (options.staged) await scanStaged(path, collector);
    if (options.history) await scanHistory(path ?? ".", collector);
  }
}

function usageProblem(paths: string[], options: ScanOptions, command: Command): string | undefined {
  const usesGit = options.staged || options.history;
  if (options.sarif && wantsJson(command)) return "choose either --json or --sarif";
  if (!usesGit && paths.length === 0) return "name a path to scan, or use --staged or --history";
  if (usesGit && paths.includes(STANDARD_INPUT))
    return "--staged and --history read a repository, not standard input";
  const missing = paths.find((path) => path !== STANDARD_INPUT && isMissing(path));
  return missing === undefined ? undefined : `no such file or folder: ${printable(maskKeys(missing))}`;
}

async function scan(paths: string[], options: ScanOptions, command: Command): Promise<void> {
  const problem = usageProblem(paths, options, command);
  if (problem) command.error(problem, { exitCode: 2 });

  const progress = createProgress(process.stderr);
  const limits = { maxInflatedBytes: Math.ceil(options.maxInflated * GIB) };
  const collector = new ScanCollector({ limits, onProgress: progress.update });
  try {
    await (options.staged || options.history
      ? scanRepositories(paths, options, collector)
      : scanPaths(paths, collector));
  } catch (error) {
    if (error instanceof Error && error.name === "GitError")
      command.error(printable(error.message), { exitCode: 2 });
    throw error;
  } finally {
    progress.clear();
  }

  const { result } = collector;
  printResult(
    command,
    scanAsJson(result),
    options.sarif ? JSON.stringify(scanAsSarif(result), null, 2) : describeScan(result),
  );
  const fails = result.findings.length > 0 || (options.strict && result.skipped.length > 0);
  process.exitCode = fails ? 1 : 0;
}

/** A path that exists but cannot be read is no usage error: the scan lists it as skipped. */
function isMissing(path: string): boolean {
  try {
    lstatSync(path);
    return false;
  } catch (error) {
    return ["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "");
  }
}

function parseSize(text: string): number {
  const size = Number(text);
  if (!(size > 0)) throw new InvalidArgumentError("Give a number above zero.");
  return size;
}
