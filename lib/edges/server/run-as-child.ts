import { shippedSqlSources } from "@/lib/base/db/sql-sources";
import { log } from "@/lib/base/log/logger";

/** How long a child may tidy up after its parent was killed. */
const ORPHAN_MS = 2000;

/** The child's half of `Supervised`. `start` returns the function that stops what it started. */
export async function runAsChild(title: string, start: () => Promise<() => Promise<void>>): Promise<void> {
  process.title = title;
  // Ctrl-C reaches the whole process group, and the parent decides the order in which things stop.
  for (const signal of ["SIGINT", "SIGHUP"]) process.on(signal, () => undefined);
  process.on("unhandledRejection", (err) => log.error({ err }, "unhandled rejection"));
  process.stderr.on("error", () => undefined);

  const told = new Promise<void>((resolve) => {
    const orphaned = (): void => {
      setTimeout(() => process.exit(1), ORPHAN_MS);
      resolve();
    };
    process.on("message", (message) => message === "stop" && resolve());
    process.on("SIGTERM", () => resolve());
    if (process.connected) process.on("disconnect", orphaned);
    else orphaned();
  });

  try {
    // Read now, while the files on disk are still those that the parent installed.
    shippedSqlSources();
    const stop = await start();
    if (process.connected) process.send?.("ready");
    await told;
    await stop();
    process.exit(0);
  } catch (err) {
    log.error({ err }, `${title} failed`);
    process.exit(1);
  }
}
