import { mkdtempSync, rmSync } from "node:fs";
import { Agent } from "node:http";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { builtFile } from "@/lib/base/config/package-files";
import { Supervised } from "../supervise";

const STOP_MS = 3000;
/** A socket's whole path must fit in about 100 bytes. */
const LONGEST_TEMP_PATH = 70;

export interface Dashboard {
  child: Supervised;
  socketPath: string;
  agent: Agent;
  dev: boolean;
  stop(): Promise<void>;
}

/** Next.js believes the forwarding headers it is sent, so it listens where only this user can reach it. */
export function startDashboard(dev: boolean): Dashboard {
  const onWindows = process.platform === "win32";
  const folder = mkdtempSync(
    join(onWindows || tmpdir().length <= LONGEST_TEMP_PATH ? tmpdir() : "/tmp", "hypedata-"),
  );
  const socketPath = onWindows ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, "next.sock");
  const agent = new Agent({ keepAlive: true });
  const child = new Supervised(
    "dashboard",
    builtFile("lib/edges/server/next/next.process.ts"),
    [socketPath],
    {
      NODE_ENV: dev ? "development" : "production",
      NEXT_TELEMETRY_DISABLED: "1",
    },
  );
  return {
    child,
    socketPath,
    agent,
    dev,
    async stop() {
      agent.destroy();
      await child.stop(STOP_MS);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
