import { closeAdmission } from "@/lib/features/admission/committer";
import { applySettings, ConfigError } from "@/lib/base/config/define-settings";
import { databaseUrl, storageSettings } from "@/lib/base/config/storage";
import { closeDb } from "@/lib/base/db/client";
import { dataFolder } from "@/lib/base/db/embedded/data-folder";
import { sharePostgres } from "@/lib/base/db/embedded/share-postgres";
import { migrate, type MigrateOptions } from "@/lib/base/db/migrate";
import { isDatabaseOutage } from "@/lib/base/errors/to-app-error";
import { checkAuthSecret } from "./check-auth-secret";
import { stopSignal } from "./stop-signal";

// Postgres's classes for a refused login and a missing database, and a host name that does not resolve.
const REFUSED = /^(28\w{3}|3D000|ENOTFOUND|EAI_AGAIN|ERR_INVALID_URL)$/;

async function migrateOutsideDatabase(options: MigrateOptions): Promise<void> {
  checkAuthSecret();
  await migrate(options).catch((error: NodeJS.ErrnoException) => {
    if (!isDatabaseOutage(error) && !REFUSED.test(error.code ?? "")) throw error;
    const host = URL.parse(databaseUrl())?.host ?? "that address";
    throw new ConfigError(`DATABASE_URL: cannot use Postgres at ${host} (${error.message || error.code})`);
  });
}

/** Runs `work` with a migrated database: the operator's, or the embedded one. `signal` fires on Ctrl-C or SIGTERM. */
export async function withDatabase<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const signal = stopSignal();
  const { DATABASE_URL, AUTH_SECRET } = storageSettings();
  const embedded = DATABASE_URL ? undefined : await sharePostgres(dataFolder());
  try {
    if (embedded)
      applySettings({ DATABASE_URL: embedded.url, AUTH_SECRET: AUTH_SECRET ?? embedded.authSecret });
    const options: MigrateOptions = { signal, onWait: (message) => console.error(message) };
    await (embedded ? migrate(options) : migrateOutsideDatabase(options));
    signal.throwIfAborted();
    return await work(signal);
  } finally {
    await Promise.allSettled([closeAdmission(), closeDb()]);
    await embedded?.release();
  }
}
