import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { builtFile } from "@/lib/base/config/package-files";

export interface JobExit {
  exitCode: number | null;
  output: string;
}

const running = new Map<string, Promise<JobExit>>();

async function runCommand(name: string): Promise<JobExit> {
  const args = [builtFile("lib/edges/cli/main.process.ts"), "job", "run", "--json", "--", name];
  // The channel tells the job to stop if this process goes.
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit", "ipc"] });
  const [output] = await Promise.all([child.stdout ? text(child.stdout) : "", once(child, "exit")]);
  return { exitCode: child.exitCode, output };
}

/** `hypedata job run` in a process of its own, so it needs no worker. A second call joins the run in progress. */
export function runInOwnProcess(name: string): Promise<JobExit> {
  const run = running.get(name) ?? runCommand(name).finally(() => running.delete(name));
  running.set(name, run);
  return run;
}
