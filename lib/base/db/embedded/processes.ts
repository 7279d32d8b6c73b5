import { existsSync, readFileSync } from "node:fs";
import { spawnSync } from "node:child_process";

export interface RunningProcess {
  program: string;
  /** Tells this process from a later one with the same id. Empty where the system does not say. */
  startedAt: string;
}

/** Null once the process has ended, even if nothing has reaped it yet. */
export function findProcess(pid: number): RunningProcess | null {
  if (!(pid > 0)) return null;
  try {
    if (existsSync("/proc/self/stat")) {
      const [, program = "", rest = ""] =
        /\((.*)\) (.*)/s.exec(readFileSync(`/proc/${pid}/stat`, "utf8")) ?? [];
      const fields = rest.split(" ");
      return fields[0] === "Z" ? null : { program, startedAt: fields[19] ?? "" };
    }
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return null;
  }
  const listing =
    process.platform === "win32"
      ? spawnSync("tasklist", ["/nh", "/fi", `PID eq ${pid}`])
      : spawnSync("ps", ["-o", "comm=", "-p", String(pid)]);
  return { program: String(listing.stdout).trim(), startedAt: "" };
}
