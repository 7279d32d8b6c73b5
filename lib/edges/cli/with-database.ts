import { closeAdmission } from "@/lib/features/admission/committer";
import { applySettings, ConfigError } from "@/lib/base/config/define-settings";
import { databaseUrl, storageSettings } from "@/lib/base/config/storage";
import { closeDb } from "@/lib/base/db/client";
import { dataFolder } from "@/lib/base/db/embedded/data-folder";
import { sharePostgres, type SharedPostgres } from "@/lib/base/db/embedded/share-postgres";
import { migrate } from "@/lib/base/db/migrate";
import { withConnection } from "@/lib/base/db/with-connection";
import { isDatabaseOutage } from "@/lib/base/errors/to-app-error";
import { checkAuthSecret } from "./check-auth-secret";
import { stopSignal } from "./stop-signal";

// Postgres's classes for a refused login and a missing database, and a host name that does not resolve.
const REFUSED = /^(28\w{3}|3D000|ENOTFOUND|EAI_AGAIN|ERR_INVALID_URL)$/;

export interface OpenDatabase {
  /** Fires on Ctrl-C or SIGTERM. */
  signal: AbortSignal;
  embedded?: SharedPostgres;
  /** The secret in use, if it is the one that was generated with the embedded database. */
  generatedSecret: string | null;
}

function blameDatabaseUrl(error: NodeJS.ErrnoException): never {
  if (!isDatabaseOutage(error) && !REFUSED.test(error.code ?? "")) throw error;
  const host = URL.parse(databaseUrl())?.host ?? "that address";
  throw new ConfigError(`DATABASE_URL: cannot use Postgres at ${host} (${error.message || error.code})`);
}

async function open<Result>(work: (database: OpenDatabase) => Promise<Result>): Promise<Result> {
  const signal = stopSignal();
  checkAuthSecret();
  const { DATABASE_URL, AUTH_SECRET } = storageSettings();
  const embedded = DATABASE_URL ? undefined : await sharePostgres(dataFolder());
  try {
    if (embedded)
      applySettings({ DATABASE_URL: embedded.url, AUTH_SECRET: AUTH_SECRET ?? embedded.authSecret });
    return await work({
      signal,
      embedded,
      generatedSecret: embedded && !AUTH_SECRET ? embedded.authSecret : null,
    });
  } finally {
    await Promise.allSettled([closeAdmission(), closeDb()]);
    await embedded?.release();
  }
}

/** Runs `work` with the database as it is found: the operator's, or the embedded one. */
export function withUnmigratedDatabase<Result>(
  work: (database: OpenDatabase) => Promise<Result>,
): Promise<Result> {
  return open(async (database) => {
    if (!database.embedded)
      await withConnection(async () => undefined, { allowReadOnly: true }).catch(blameDatabaseUrl);
    return work(database);
  });
}

/** Runs `work` with a migrated database: the operator's, or the embedded one. `signal` fires on Ctrl-C or SIGTERM. */
export function withDatabase<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  return open(async ({ signal, embedded }) => {
    const migrated = migrate({ signal, onWait: (message) => console.error(message) });
    await (embedded ? migrated : migrated.catch(blameDatabaseUrl));
    signal.throwIfAborted();
    return work(signal);
  });
}
