import { ConfigError } from "@/lib/base/config/define-settings";
import { storageSettings } from "@/lib/base/config/storage";
import { createPool } from "@/lib/base/db/pool";
import { warnOfWeakSecret } from "../check-auth-secret";
import type { StatusLine } from "../status-lines";
import { findSettingMistakes } from "../validate-settings";
import { withDatabase } from "../with-database";
import { attempt, reasonOf } from "./attempt";
import { hideSecrets } from "./hide-secrets";
import { probeAddress } from "./probe-address";
import { MIGRATIONS, probeDatabase } from "./probe-database";
import { probeFeatures } from "./probe-features";
import { probeStoredSecrets } from "./probe-stored-secrets";
import { probeWorker } from "./probe-worker";

function examineSettings(): StatusLine[] {
  const name = "Settings";
  const mistakes = findSettingMistakes();
  if (mistakes.length === 0) return [{ name, status: "ok", detail: "All are valid." }];
  return mistakes.map((detail) => ({ name, status: "invalid", detail }));
}

async function examineServices(isEmbedded: boolean): Promise<StatusLine[]> {
  const pool = createPool({ max: 1, allowReadOnly: true });
  try {
    const advice = isEmbedded ? "See postgres/postgres.log in DATA_DIR." : "Check DATABASE_URL.";
    const database = await attempt("Database", advice, () => probeDatabase(pool, isEmbedded));
    const hasTables = database.some(({ name, status }) => name === MIGRATIONS && status === "ok");
    const others = await Promise.all([
      hasTables ? attempt("Stored secrets", advice, probeStoredSecrets) : [],
      hasTables ? attempt("Worker", advice, () => probeWorker(pool)) : [],
      probeFeatures(hasTables),
    ]);
    return [...database, ...warnOfWeakSecret(), ...others.flat()];
  } finally {
    // A query that never answered must not hold up the report.
    void pool.end();
  }
}

/** The embedded database is started as for any command. An outside one is never migrated from here. */
async function examineWithDatabase(): Promise<StatusLine[]> {
  try {
    if (storageSettings().DATABASE_URL) return await examineServices(false);
    return await withDatabase(() => examineServices(true));
  } catch (error) {
    const status = error instanceof ConfigError ? "invalid" : "failed";
    return [{ name: "Database", status, detail: reasonOf(error) }, ...(await probeFeatures(false))];
  }
}

export async function examine(): Promise<StatusLine[]> {
  const settings = examineSettings();
  const others = [
    ...(await attempt("Address", "Check APP_URL.", probeAddress)),
    ...(await examineWithDatabase()),
  ];
  const isNews = ({ detail }: StatusLine): boolean => !settings.some((said) => detail.includes(said.detail));
  return [...settings, ...others.filter(isNews)].map((one) => ({ ...one, detail: hideSecrets(one.detail) }));
}
