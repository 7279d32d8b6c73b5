// Records each release in RELEASES that has no folder here yet: a database that it wrote, and what it promised.
// The records are committed, so the tests that read them need neither git's history nor a build of the release.
import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { applySettings } from "@/lib/base/config/define-settings";
import { packagePath } from "@/lib/base/config/package-files";
import { listTables } from "@/lib/base/db/backup/read-catalog";
import { withConnection } from "@/lib/base/db/with-connection";
import { seal } from "@/lib/base/secrets/seal";
import { backUpTo } from "@/lib/edges/cli/backup/back-up";
import { query, startPostgres } from "@/test/support/postgres";
import { buildRelease, RELEASES } from "@/test/support/released-build";
import { readHelp } from "./read-help";
import { RECORDED_SECRET, recordedFiles, SECRETS_PURPOSE } from "./recorded";

async function runInside(folder: string, script: string) {
  const child = fork(join(folder, "test/recording", script), { cwd: folder, execArgv: ["--import", "tsx"] });
  let result;
  child.on("message", (message) => (result = message));
  await once(child, "close");
  if (!result) throw new Error(`${script} failed.`);
  return result;
}

function recordCommands(main: string, path: string[] = []) {
  const help = readHelp(String(execFileSync(process.execPath, [main, ...path, "--help"])));
  return [{ path, ...help }, ...help.commands.flatMap((name) => recordCommands(main, [...path, name]))];
}

async function requireEveryKindOfRow(url: string) {
  const empty = [];
  for (const { name } of await withConnection(listTables)) {
    if ((await query(url, `SELECT FROM "${name}" LIMIT 1`)).length === 0) empty.push(name);
  }
  if (empty.length > 0)
    throw new Error(`Extend test/releases/seed.ts to write a row in: ${empty.join(", ")}`);
}

for (const commit of RELEASES.filter((each) => !existsSync(recordedFiles(each).promises))) {
  const { folder, main } = buildRelease(commit);
  cpSync(packagePath("test/releases"), join(folder, "test/recording"), { recursive: true });
  const postgres = await startPostgres();
  applySettings({ DATABASE_URL: postgres.url, AUTH_SECRET: RECORDED_SECRET, LOG_LEVEL: "error" });
  const { facts, secrets, openapi } = await runInside(folder, "seed.ts");
  await requireEveryKindOfRow(postgres.url);

  const files = recordedFiles(commit);
  mkdirSync(dirname(files.database), { recursive: true });
  await backUpTo(files.database, { generatedSecret: null, signal: new AbortController().signal });
  chmodSync(files.database, 0o644);
  const promises = {
    openapi,
    commands: recordCommands(main),
    settings: await runInside(folder, "record-settings.ts"),
    migrations: await query(postgres.url, "SELECT migration_name AS name, checksum FROM _prisma_migrations"),
    facts,
    // Sealed, so that the repository holds no key in the clear.
    secrets: seal(JSON.stringify(secrets), SECRETS_PURPOSE),
  };
  writeFileSync(files.promises, gzipSync(JSON.stringify(promises)));
  await postgres.remove();
  console.log(`Recorded ${commit} in ${dirname(files.database)}.`);
}
