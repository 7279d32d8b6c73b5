import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ConfigError } from "@/lib/base/config/define-settings";
import { storageSettings } from "@/lib/base/config/storage";
import { writeBackup } from "@/lib/base/db/backup/write-backup";
import { dataFolder } from "@/lib/base/db/embedded/data-folder";
import { seal } from "@/lib/base/secrets/seal";
import { withUnmigratedDatabase, type OpenDatabase } from "../with-database";

export const SECRET_CHECK = "backup";

export interface BackupResult {
  file: string;
  bytes: number;
  created_at: string;
  includes_auth_secret: boolean;
}

export function datedName(prefix: string): string {
  return `${prefix}-${new Date().toISOString().slice(0, 19).replaceAll(":", "")}Z.tar.gz`;
}

export async function backUpTo(
  file: string,
  { generatedSecret, signal }: OpenDatabase,
): Promise<BackupResult> {
  const secrets = { auth_secret: generatedSecret, secret_check: seal(SECRET_CHECK, SECRET_CHECK) };
  const { created_at } = await writeBackup(file, secrets, signal);
  return { file, bytes: statSync(file).size, created_at, includes_auth_secret: generatedSecret !== null };
}

function chooseFile(path: string): string {
  const isFolder = /[\\/]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const file = resolve(isFolder ? join(path, datedName("hypedata")) : path);
  if (existsSync(file)) throw new ConfigError(`${file} exists already. Choose another name.`);
  try {
    accessSync(dirname(file), constants.W_OK);
  } catch (error) {
    throw new ConfigError(`Cannot write to ${dirname(file)} (${(error as NodeJS.ErrnoException).code}).`);
  }
  return file;
}

/** Applies no migration, so a new version can back up the database before it upgrades it. */
export function backUp(path: string): Promise<BackupResult> {
  const file = chooseFile(path);
  if (!storageSettings().DATABASE_URL && !existsSync(join(dataFolder(), "postgres"))) {
    throw new ConfigError(`DATA_DIR: there is no database in ${dataFolder()}`);
  }
  return withUnmigratedDatabase((database) => backUpTo(file, database));
}
