import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { markVersionInUse } from "@/lib/base/db/migrations/install-sql-sources";
import { shippedSqlSources } from "@/lib/base/db/sql-sources";

/** Anyone may ask for readiness, as often as they like, so callers share one write and writes are spaced out. */
const GAP_MS = 100;

/**
 * Tells whether the database commits a write. A read would also succeed on a standby, on a full disk, and on a
 * primary that has lost the synchronous standby it must wait for.
 */
export function createWriteProbe(pool: pg.Pool): () => Promise<boolean> {
  let inFlight: Promise<boolean> | undefined;
  let rested: Promise<unknown> = Promise.resolve();
  return () =>
    (inFlight ??= rested
      .then(() => markVersionInUse(pool, shippedSqlSources().schema))
      .catch(() => false)
      .finally(() => {
        inFlight = undefined;
        rested = sleep(GAP_MS);
      }));
}
