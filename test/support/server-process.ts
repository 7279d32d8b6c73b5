import { spawn } from "node:child_process";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { builtFile } from "@/lib/base/config/package-files";
import { freePort } from "@/lib/base/network/free-port";
import type { Role } from "@/lib/edges/server/roles";

type Settings = Record<string, string | undefined>;

const MAIN = builtFile("lib/edges/cli/main.process.ts");

/**
 * Runs the built `hypedata` with this process's settings under `settings`. It stops when this process does.
 * `main` is another build's command, from `buildRelease`.
 */
export function spawnCommand(args: string[], settings: Settings = {}, cwd = tmpdir(), main = MAIN) {
  const child = spawn(process.execPath, [main, ...args], {
    cwd,
    env: { ...process.env, NODE_ENV: undefined, LOG_LEVEL: "info", ...settings },
    stdio: ["ignore", "pipe", "pipe", "ipc"],
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  return { child, output };
}

export async function runCommand(args: string[], settings?: Settings, cwd?: string, main?: string) {
  const { child, output } = spawnCommand(args, settings, cwd, main);
  const [code] = await once(child, "close");
  return { code, ...output };
}

/** A real server on a free port, against this test's database. `web` and `all` build the dashboard if it is stale. */
export async function startServer({
  role = "api",
  settings = {},
  main,
}: { role?: Role; settings?: Settings; main?: string } = {}) {
  const port = settings.PORT ?? String(await freePort());
  const { child, output } = spawnCommand(
    ["start", "--role", role],
    {
      APP_URL: undefined,
      PORT: port,
      WORKER_PORT: port,
      ...settings,
    },
    undefined,
    main,
  );
  const exited = once(child, "exit").then(([code]) => code as number | null);
  await new Promise<void>((resolve, reject) => {
    child.stdout.on("data", () => output.stdout.includes(" is ready") && resolve());
    child.on("close", () => reject(new Error(`The server did not start:\n${output.stderr}`)));
  });
  const signal = (name: NodeJS.Signals) => {
    child.kill(name);
    return exited;
  };
  return {
    url: `http://127.0.0.1:${port}`,
    port: Number(port),
    pid: child.pid,
    /** Everything that it and its children have printed. */
    output: () => output.stdout + output.stderr,
    /** Each resolves to the exit code. */
    stop: () => signal("SIGTERM"),
    interrupt: () => signal("SIGINT"),
    kill: () => signal("SIGKILL"),
  };
}

export type ServerProcess = Awaited<ReturnType<typeof startServer>>;
