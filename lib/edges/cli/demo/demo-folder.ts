import { existsSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ConfigError } from "@/lib/base/config/define-settings";
import { makeDataFolder } from "@/lib/base/db/embedded/data-folder";
import { sharePostgres } from "@/lib/base/db/embedded/share-postgres";

/** Only a folder that holds this file is ever seeded or emptied. */
const OURS = "made-by-demo";
const SEEDED = "seeded";

async function empty(folder: string): Promise<void> {
  const postgres = join(folder, "postgres");
  if (existsSync(postgres)) {
    // Joining and leaving also stops a Postgres that a crash left running.
    const shared = await sharePostgres(folder);
    await shared.release();
    if (shared.wasInUse) throw new ConfigError(`Another demo is using ${folder}. Stop it first.`);
    // Under root it can be a link to where Postgres's user may enter.
    rmSync(realpathSync(postgres), { recursive: true });
  }
  for (const name of readdirSync(folder).filter((entry) => entry !== OURS)) {
    rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** Readies the folder, and says whether it needs seeding. One whose seeding was cut short starts over. */
export async function openDemoFolder(folder: string, reset: boolean): Promise<{ isEmpty: boolean }> {
  if (existsSync(folder) && readdirSync(folder).length > 0 && !existsSync(join(folder, OURS))) {
    throw new ConfigError(
      `DATA_DIR: ${folder} holds files that the demo did not make. Move it, or set another.`,
    );
  }
  makeDataFolder(folder);
  writeFileSync(join(folder, OURS), "Sample data. “hypedata demo --reset” empties this folder.\n");
  if (!reset && existsSync(join(folder, SEEDED))) return { isEmpty: false };
  await empty(folder);
  return { isEmpty: true };
}

export function markSeeded(folder: string): void {
  writeFileSync(join(folder, SEEDED), `${new Date().toISOString()}\n`);
}
