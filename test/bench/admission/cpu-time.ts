import { readdirSync, readFileSync } from "node:fs";
import { query } from "@/test/support/postgres";

function threadMicroseconds(path) {
  try {
    return Number(readFileSync(path, "utf8").split(" ")[0]) / 1000;
  } catch {
    // The thread or process has ended.
    return 0;
  }
}

/** The CPU time that these processes have used so far. Linux only. */
export function cpuMicroseconds(pids) {
  const threads = pids.flatMap((pid) => {
    try {
      return readdirSync(`/proc/${pid}/task`).map((thread) => `/proc/${pid}/task/${thread}/schedstat`);
    } catch {
      return [];
    }
  });
  return threads.reduce((sum, path) => sum + threadMicroseconds(path), 0);
}

/** The Postgres process that has last applied a batch in this database. */
export async function admissionBackend(url) {
  const rows = await query(
    url,
    `SELECT pid FROM pg_stat_activity
     WHERE datname = current_database() AND pid <> pg_backend_pid() AND query LIKE '%apply_batch%'`,
  );
  return rows.map(({ pid }) => pid);
}
