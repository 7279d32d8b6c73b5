import { lstatSync } from "node:fs";
import { InvalidArgumentError, type Command } from "commander";
import { DEFAULT_LIMITS } from "@/lib/features/finder/limits";
import { maskKeys } from "@/lib/features/finder/mask-keys";
import { scanPaths, STANDARD_INPUT } from "@/lib/features/finder/scan-paths";
import { printResult } from "../output";
import { createProgress, describeScan, printable, scanAsJson } from "../scan-report";

const GIB = 1024 ** 3;

interface ScanOptions {
  strict?: boolean;
  maxInflated: number;
}

export function addScanCommand(program: Command): void {
  program
    .command("scan")
    .description("Look for Hypedata keys in files, folders and archives. Needs no database.")
    .argument("<path...>", `files, folders or archives; ${STANDARD_INPUT} reads standard input`)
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

async function scan(paths: string[], options: ScanOptions, command: Command): Promise<void> {
  const missing = paths.find((path) => path !== STANDARD_INPUT && isMissing(path));
  if (missing !== undefined) {
    command.error(`no such file or folder: ${printable(maskKeys(missing))}`, { exitCode: 2 });
  }

  const progress = createProgress(process.stderr);
  const limits = { maxInflatedBytes: Math.ceil(options.maxInflated * GIB) };
  const result = await scanPaths(paths, { limits, onProgress: progress.update });
  progress.clear();

  printResult(command, scanAsJson(result), describeScan(result));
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
