import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { isCheckout, packagePath } from "@/lib/base/config/package-files";
import { serverSettings } from "@/lib/base/config/server";
import { requireFreePort } from "@/lib/edges/server/listen-address";
import { ROLES } from "@/lib/edges/server/roles";
import { startServer, type ServerOptions } from "@/lib/edges/server/start-server";
import { validateSettings } from "./validate-settings";
import { withDatabase } from "./with-database";

function buildDashboard(): void {
  const { status } = spawnSync(process.execPath, [packagePath("scripts", "build.mjs")], { stdio: "inherit" });
  if (status !== 0) throw new Error("The dashboard could not be built.");
}

/** Serves until the process is told to stop. `onReady` gets the address to open; a worker has none. */
export async function runServer(
  options: ServerOptions,
  onReady: (url: string | null) => void | Promise<void>,
  prepareDatabase?: () => Promise<void>,
): Promise<void> {
  const parts = ROLES[options.role];
  validateSettings();
  await requireFreePort(options.role);
  if (parts.dashboard && !options.dev && isCheckout()) buildDashboard();

  await withDatabase(async (signal) => {
    const stopped = once(signal, "abort");
    await prepareDatabase?.();
    signal.throwIfAborted();
    const server = await startServer(options);
    try {
      await Promise.race([server.ready, stopped]);
      if (!signal.aborted) await onReady(parts.api ? serverSettings().APP_URL : null);
      await stopped;
    } finally {
      await server.stop();
    }
  });
}
