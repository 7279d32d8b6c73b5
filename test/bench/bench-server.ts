import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { applySettings } from "@/lib/base/config/define-settings";
import { packagePath } from "@/lib/base/config/package-files";
import { closeDb } from "@/lib/base/db/client";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { query, startPostgres } from "@/test/support/postgres";
import { startServer } from "@/test/support/server-process";

/** A real server on a durable Postgres of its own, which this process's `db()` also uses. */
export async function startBenchServer(role, settings = {}) {
  execFileSync(process.execPath, [packagePath("scripts/build.mjs"), "server"], { stdio: "inherit" });
  const postgres = await startPostgres({ durable: true });
  const [durability] = await query(
    postgres.url,
    "SELECT current_setting('fsync') f, current_setting('synchronous_commit') s",
  );
  if (durability.f !== "on" || durability.s !== "on") throw new Error("This Postgres is not durable.");
  applySettings({
    DATABASE_URL: postgres.url,
    AUTH_SECRET: randomLettersAndDigits(43),
    SERVICE_TOKEN,
    ...settings,
  });
  const server = await startServer({ role });
  return {
    postgres,
    server,
    async close() {
      await Promise.all([server.stop(), closeDb()]);
      await postgres.remove();
    },
  };
}

/** Linux only. */
export function residentMegabytes(pid) {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
}

/** Prints a ratio beside its target. A miss makes the run exit 1. */
export function judge(what, ratio, { atLeast = -Infinity, atMost = Infinity }) {
  const met = ratio >= atLeast && ratio <= atMost;
  const target = atLeast > -Infinity ? `at least ${atLeast}` : `at most ${atMost}`;
  console.log(`${met ? "met   " : "MISSED"}  ${what}: ${ratio.toFixed(2)} (${target})`);
  if (!met) process.exitCode = 1;
}
