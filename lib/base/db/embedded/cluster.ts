import {
  appendFileSync,
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
  lstatSync,
  readlinkSync,
} from "node:fs";
import { totalmem } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ConfigError } from "@/lib/base/config/define-settings";
import { findProcess } from "./processes";
import { embeddedMajor, makeSharedFolder, postgresAccount, postgresCanReach, runProgram } from "./programs";

const USER = "hypedata";
const WAIT_SECONDS = "300";
const MEGABYTE = 1024 * 1024;
const FIXED_SETTINGS = `
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
timezone = 'UTC'
log_timezone = 'UTC'
max_connections = 200
max_wal_size = 2GB
random_page_cost = 1.1
jit = off
log_checkpoints = off
log_min_error_statement = panic
`;

/** A Postgres server's files: `folder` holds `cluster/` and `postgres.log`. */
export interface Cluster {
  folder: string;
  password: string;
}

export function clusterFiles({ folder }: Cluster): string {
  return join(realpathSync(folder), "cluster");
}

export function clusterUrl({ password }: Cluster, port: number, database = "postgres"): string {
  return `postgres://${USER}:${password}@127.0.0.1:${port}/${database}`;
}

function giveToPostgres(path: string): void {
  const account = postgresAccount();
  if (account) chownSync(path, account.uid, account.gid);
}

/** Under a folder such as /root, which Postgres cannot enter, `folder` becomes a link to one it can. */
function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  if (lstatSync(folder, { throwIfNoEntry: false })) {
    throw new ConfigError(
      `${folder} links to ${readlinkSync(folder)}, which is gone: restore it or remove the link`,
    );
  }
  if (postgresCanReach(dirname(folder))) mkdirSync(folder);
  else symlinkSync(makeSharedFolder("data-"), folder);
}

/** Does nothing if the cluster exists. One that was interrupted half made is made again. */
export async function createCluster(cluster: Cluster, { durable = true } = {}): Promise<void> {
  makeFolder(cluster.folder);
  const files = clusterFiles(cluster);
  if (existsSync(files)) return;
  chmodSync(dirname(files), 0o700);
  giveToPostgres(dirname(files));
  const [draft, passwordFile] = [`${files}.new`, `${files}.password`];
  rmSync(draft, { recursive: true, force: true });
  writeFileSync(passwordFile, cluster.password, { mode: 0o600 });
  giveToPostgres(passwordFile);
  await runProgram("initdb", [
    ...["--pgdata", draft, "--username", USER, "--pwfile", passwordFile, "--auth=scram-sha-256"],
    ...["--encoding=UTF8", "--locale=C", ...(durable ? [] : ["--no-sync"])],
  ]).finally(() => rmSync(passwordFile));
  const buffers = Math.min(1024, Math.max(128, Math.floor(totalmem() / MEGABYTE / 16)));
  const tuned = durable ? `shared_buffers = ${buffers}MB\n` : "fsync = off\nscram_iterations = 1\n";
  appendFileSync(join(draft, "postgresql.conf"), FIXED_SETTINGS + tuned);
  renameSync(draft, files);
}

function readServerState(cluster: Cluster): { port: number; isReady: boolean } | null {
  let lines: string[];
  try {
    lines = readFileSync(join(clusterFiles(cluster), "postmaster.pid"), "utf8").split(/\r?\n/);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return null;
    throw error;
  }
  if (!findProcess(Number(lines[0]))?.program.includes("postgres")) return null;
  return { port: Number(lines[3]), isReady: lines[7]?.trim() === "ready" };
}

/** The port of the cluster's server, or null if it has none. Waits for one that is starting or stopping. */
export async function runningPort(cluster: Cluster): Promise<number | null> {
  const deadline = Date.now() + Number(WAIT_SECONDS) * 1000;
  for (let state = readServerState(cluster); state; state = readServerState(cluster)) {
    if (state.isReady || Date.now() > deadline) return state.port;
    await sleep(100);
  }
  return null;
}

/** Postgres opens only files that its own major version wrote. */
function requireOwnMajor(files: string): void {
  const [found, ours] = [parseInt(readFileSync(join(files, "PG_VERSION"), "utf8")), embeddedMajor()];
  if (found === ours || Number.isNaN(found)) return;
  const withOwnPostgres = `start Postgres ${found} yourself on ${files}, and set DATABASE_URL and AUTH_SECRET from secrets.json`;
  const wayForward =
    found < ours
      ? "Run “hypedata backup” with the version of Hypedata that made it, then “hypedata restore FILE” with this version and a new DATA_DIR"
      : "Go back to the newer version of Hypedata that made it";
  throw new ConfigError(
    `DATA_DIR: this database was made by Postgres ${found}, and this version of Hypedata comes with Postgres ${ours}. ` +
      `Nothing was changed. ${wayForward}. Or ${withOwnPostgres} (see docs/operating/upgrading.md).`,
  );
}

/** For a cluster with no running server. */
export async function startCluster(cluster: Cluster, port: number): Promise<void> {
  const files = clusterFiles(cluster);
  requireOwnMajor(files);
  const logFile = join(dirname(files), "postgres.log");
  // Postgres would take an unrelated process that now has the recorded id for a running server.
  const lockFile = join(files, "postmaster.pid");
  if (existsSync(lockFile) && !readServerState(cluster)) {
    // The other lines stay: they let Postgres notice a surviving child of the dead server.
    writeFileSync(lockFile, readFileSync(lockFile, "utf8").replace(/^.*/, "2147483647"));
  }
  if (existsSync(logFile)) renameSync(logFile, `${logFile}.1`);
  try {
    await runProgram("pg_ctl", [
      "start",
      "-w",
      "-t",
      WAIT_SECONDS,
      "-D",
      files,
      "-l",
      logFile,
      "-o",
      `-p ${port}`,
    ]);
  } catch (cause) {
    const logged = existsSync(logFile) ? readFileSync(logFile, "utf8") : (cause as Error).message;
    const reason = /(?:FATAL|PANIC): +(.*)/.exec(logged)?.[1] ?? logged.trim().split("\n").at(-1);
    throw new Error(`Postgres did not start: ${reason} (see ${logFile})`, { cause });
  }
}

/** `immediate` skips the checkpoint, as a crash would. */
export async function stopCluster(cluster: Cluster, mode: "fast" | "immediate" = "fast"): Promise<void> {
  if (!readServerState(cluster)) return;
  await runProgram("pg_ctl", ["stop", "-w", "-t", WAIT_SECONDS, "-m", mode, "-D", clusterFiles(cluster)]);
}
