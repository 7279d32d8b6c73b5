import { join } from "node:path";
import { ConfigError } from "@/lib/base/config/define-settings";
import { loadBackup } from "@/lib/base/db/backup/load-backup";
import type { Manifest } from "@/lib/base/db/backup/manifest";
import { readManifest } from "@/lib/base/db/backup/read-backup";
import { holdsData, listTables } from "@/lib/base/db/backup/read-catalog";
import { exclusively } from "@/lib/base/db/embedded/claims";
import { dataFolder, loadSecrets, saveSecrets } from "@/lib/base/db/embedded/data-folder";
import { replaceDatabase } from "@/lib/base/db/embedded/replace-database";
import { appliedMigrations } from "@/lib/base/db/migrations/history";
import { withConnection } from "@/lib/base/db/with-connection";
import { unseal, UnsealError } from "@/lib/base/secrets/seal";
import { withUnmigratedDatabase, type OpenDatabase } from "../with-database";
import { backUpTo, datedName, SECRET_CHECK } from "./back-up";

export interface RestoreResult {
  created_at: string;
  /** A backup of what the database held before, if it held anything. */
  replaced_data_file: string | null;
  warnings: string[];
}

function secretFits({ secret_check: check }: Manifest): boolean {
  try {
    return unseal(check, SECRET_CHECK) === SECRET_CHECK;
  } catch (error) {
    if (error instanceof UnsealError) return false;
    throw error;
  }
}

function warnOfSecret(file: string, manifest: Manifest): string[] {
  if (secretFits(manifest)) return [];
  const where = manifest.auth_secret ? ` “tar -xzOf ${file} manifest.json” shows it as auth_secret.` : "";
  return [
    "The backup was made with another AUTH_SECRET. Alert channels, two-step secrets and job results cannot be read " +
      `until that secret is in AUTH_SECRET or AUTH_SECRET_PREVIOUS.${where}`,
  ];
}

function warnOfTables(names: string[]): string[] {
  return names.length > 0 ? [`These tables are not Hypedata's, and were left out: ${names.join(", ")}.`] : [];
}

/** The tables left by a restore that failed are no obstacle to trying again. */
async function requireEmptyDatabase(manifest: Manifest): Promise<void> {
  const isEmpty = await withConnection(async (client) => {
    const names = (await listTables(client)).map(({ name }) => name);
    if (names.length === 0) return true;
    if (names.some((name) => !manifest.tables.some((table) => table.name === name))) return false;
    if (!names.includes("workspaces") || (await holdsData(client))) return false;
    return (await appliedMigrations(client)).every((name) => manifest.migrations.includes(name));
  });
  if (isEmpty) return;
  throw new ConfigError("DATABASE_URL: this database is in use. Create an empty one, and restore into that.");
}

async function restoreOutside(file: string, manifest: Manifest, signal: AbortSignal): Promise<RestoreResult> {
  await requireEmptyDatabase(manifest);
  const warnings = [
    ...warnOfTables(await loadBackup(file, manifest, signal)),
    ...warnOfSecret(file, manifest),
  ];
  return { created_at: manifest.created_at, replaced_data_file: null, warnings };
}

async function restoreEmbedded(
  file: string,
  manifest: Manifest,
  replace: boolean,
  database: OpenDatabase,
): Promise<RestoreResult> {
  const folder = dataFolder();
  const hasData = await withConnection(holdsData);
  if (hasData && !replace) {
    throw new ConfigError(
      `The database in ${folder} holds data. Add --replace, or set DATA_DIR to a new folder.`,
    );
  }
  const secretToAdopt = database.generatedSecret !== null && !secretFits(manifest) && manifest.auth_secret;
  if (secretToAdopt && database.embedded?.wasInUse) {
    throw new ConfigError(
      "The backup comes from another installation, whose secret a running server cannot take on. Stop Hypedata, then restore.",
    );
  }
  const replacedFile = hasData ? join(folder, datedName("before-restore")) : null;
  const leftOut = await replaceDatabase(
    () => loadBackup(file, manifest, database.signal),
    async () => void (replacedFile && (await backUpTo(replacedFile, database))),
  );
  if (secretToAdopt) saveSecrets(folder, { ...loadSecrets(folder), auth_secret: secretToAdopt });
  const warnings = [...warnOfTables(leftOut), ...(secretToAdopt ? [] : warnOfSecret(file, manifest))];
  return { created_at: manifest.created_at, replaced_data_file: replacedFile, warnings };
}

export async function restore(file: string, replace: boolean): Promise<RestoreResult> {
  const manifest = await readManifest(file);
  return withUnmigratedDatabase((database) =>
    database.embedded
      ? exclusively(join(dataFolder(), "run", "restore"), () =>
          restoreEmbedded(file, manifest, replace, database),
        )
      : restoreOutside(file, manifest, database.signal),
  );
}
