import type { Command } from "commander";
import { listStatusLines, type StatusLine, type Status } from "../status-lines";
import { printResult } from "../output";

function conclude(faults: number, warnings: number): string {
  if (faults > 0) return `${faults} to mend.`;
  return warnings > 0 ? `Nothing has failed; ${warnings} to look at.` : "Nothing to mend.";
}

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check the settings and each configured service, and say what to mend")
    .action(async (_options: unknown, command: Command) => {
      const { examine } = await import("../doctor/examine");
      const checks = await examine();
      const having = (wanted: Status): StatusLine[] => checks.filter(({ status }) => status === wanted);
      const mistakes = having("invalid");
      const faults = mistakes.length + having("failed").length;
      const text = `${listStatusLines(checks)}\n\n${conclude(faults, having("warning").length)}`;
      printResult(command, { ok: faults === 0, checks }, text);
      if (faults > 0) process.exitCode = mistakes.length > 0 ? 2 : 1;
      if (mistakes.length > 0) {
        process.stderr.write(`hypedata: ${mistakes.map(({ detail }) => detail).join("; ")}\n`);
      }
    });
}
