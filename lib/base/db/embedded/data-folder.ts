import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import envPaths from "env-paths";
import { z } from "zod";
import { ConfigError } from "@/lib/base/config/define-settings";
import { isCheckout, packagePath } from "@/lib/base/config/package-files";
import { storageSettings } from "@/lib/base/config/storage";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { postgresAccount } from "./programs";

const secretsSchema = z.looseObject({
  auth_secret: z.string(),
  database_password: z.string(),
  /** Kept so that the database's URL stays the same from one start to the next. */
  database_port: z.number().optional(),
});

export type Secrets = z.output<typeof secretsSchema>;

export function dataFolder(): string {
  const given = storageSettings().DATA_DIR;
  // No shell expands the tilde in a .env file.
  if (given) return resolve(given.replace(/^~(?=$|[\\/])/, homedir()));
  return isCheckout() ? packagePath(".data") : envPaths("hypedata", { suffix: "" }).data;
}

export function makeDataFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    // Lets Postgres's user pass through; everything inside is closed to others by its own mode.
    if (postgresAccount()) chmodSync(folder, statSync(folder).mode | 0o001);
  } catch (error) {
    throw new ConfigError(`DATA_DIR: cannot write to ${folder} (${(error as NodeJS.ErrnoException).code})`);
  }
}

export function saveSecrets(folder: string, secrets: Secrets): void {
  const file = join(folder, "secrets.json");
  writeFileSync(`${file}.new`, `${JSON.stringify(secrets, null, 2)}\n`, { mode: 0o600, flush: true });
  renameSync(`${file}.new`, file);
}

/** Generates them for a new folder, and never again: new ones would not open the existing data. */
export function loadSecrets(folder: string): Secrets {
  const file = join(folder, "secrets.json");
  if (!existsSync(file) && !existsSync(join(folder, "postgres"))) {
    saveSecrets(folder, {
      auth_secret: randomLettersAndDigits(43),
      database_password: randomLettersAndDigits(32),
    });
  }
  try {
    return secretsSchema.parse(JSON.parse(readFileSync(file, "utf8")));
  } catch {
    throw new ConfigError(`DATA_DIR: ${file} is missing or unreadable, and the database beside it needs it`);
  }
}
