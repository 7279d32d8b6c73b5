import { spawn, spawnSync } from "node:child_process";
import {
  appendFileSync,
  chownSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
} from "node:fs";
import { join } from "node:path";
import { parseEnv } from "node:util";
import { packagePath } from "@/lib/base/config/package-files";
import { findProcess } from "@/lib/base/db/embedded/processes";
import { postgresAccount } from "@/lib/base/db/embedded/programs";
import { freePort } from "@/lib/base/network/free-port";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { makeTempFolder, query } from "@/test/support/postgres";
import { waitUntil } from "./wait-until";

const shipped = (name) => packagePath("deploy", "high-availability", name);
const PATH = `${process.env.PATH}:/usr/sbin`;
const SERVERS = "/usr/lib/postgresql";
const SHIPPED_PORTS = { peer: 2380, etcd: 2379, patroni: 8008, postgres: 5432 };

function findPostgres() {
  const lacking = ["patroni", "etcd", "haproxy"].some(
    (name) => spawnSync("which", [name], { env: { PATH } }).status,
  );
  const major = existsSync(SERVERS) && Math.max(...readdirSync(SERVERS).map(Number));
  if (!lacking && major) return join(SERVERS, String(major), "bin");
  throw new Error("This check needs: apt-get install postgresql patroni python3-etcd etcd-server haproxy");
}

function kill(pid) {
  if (findProcess(pid)) process.kill(pid, "SIGKILL");
}

/** Three "machines" on loopback, each with etcd, Patroni and Postgres, and one HAProxy, all from the shipped files. */
export async function startPatroniCluster() {
  const binaries = findPostgres();
  const account = postgresAccount();
  const folder = makeTempFolder();
  if (account) chownSync(folder, account.uid, account.gid);
  for (const name of ["patroni.yml", "haproxy.cfg"]) copyFileSync(shipped(name), join(folder, name));
  const password = randomLettersAndDigits(24);
  const taken = new Set();
  async function newPort() {
    const port = await freePort();
    return taken.has(port) ? newPort() : (taken.add(port), port);
  }

  const machines = [];
  for (const name of ["db1", "db2", "db3"]) {
    const ports = {};
    for (const service of Object.keys(SHIPPED_PORTS)) ports[service] = await newPort();
    machines.push({ name, ports, files: join(folder, name) });
  }
  /** When each promotion happened, by Postgres's own log. */
  const promotions: { name: string; at: number }[] = [];

  /** The shipped settings, with the machine's own name and with loopback ports in place of the example addresses. */
  function settingsOf(machine) {
    const toLoopback = (owner, port) => {
      const service = Object.keys(SHIPPED_PORTS).find((name) => SHIPPED_PORTS[name] === Number(port));
      return `127.0.0.1:${owner.ports[service]}`;
    };
    const entries = Object.entries(parseEnv(readFileSync(shipped("database.env"), "utf8"))).map(
      ([name, value]) => [
        name,
        name.endsWith("_PASSWORD")
          ? password
          : value.replace(/10\.0\.0\.(\d):(\d+)/g, (_, number, port) =>
              toLoopback(value.includes(",") ? machines[number - 1] : machine, port),
            ),
      ],
    );
    return {
      ...Object.fromEntries(entries),
      ETCD_NAME: machine.name,
      ETCD_DATA_DIR: `${machine.files}-etcd`,
      PATRONI_NAME: machine.name,
      PATRONI_POSTGRESQL_DATA_DIR: machine.files,
      PATRONI_POSTGRESQL_PGPASS: `${machine.files}.pgpass`,
      PATRONI_POSTGRESQL_BIN_DIR: binaries,
    };
  }

  function run(name, program, args, settings) {
    const env = { PATH, HOME: folder, TZ: "UTC", ...settings };
    const child = spawn(program, args, { ...account, cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        if (existsSync(folder)) appendFileSync(join(folder, `${name}-${program}.log`), text);
        const promoted = /^(\S+) (\S+) UTC .*selected new timeline ID/m.exec(text);
        if (promoted) promotions.push({ name, at: Date.parse(`${promoted[1]}T${promoted[2]}Z`) });
      });
    }
    return child;
  }

  function boot(machine) {
    machine.etcd = run(machine.name, "etcd", [], settingsOf(machine));
    machine.patroni = run(machine.name, "patroni", ["patroni.yml"], settingsOf(machine));
  }

  function killPostgres({ files }) {
    if (!existsSync(join(files, "postmaster.pid"))) return;
    const pid = Math.abs(parseInt(readFileSync(join(files, "postmaster.pid"), "utf8")));
    if (!findProcess(pid)?.program.includes("postgres")) return;
    process.kill(pid, "SIGSTOP");
    const children = String(spawnSync("pgrep", ["-P", String(pid)]).stdout)
      .split("\n")
      .map(Number);
    for (const each of [...children, pid]) kill(each);
  }

  function killMachine(machine) {
    machine.patroni.kill("SIGKILL");
    machine.etcd.kill("SIGKILL");
    killPostgres(machine);
  }

  const askPatroni = ({ ports }, path, body?) =>
    fetch(`http://127.0.0.1:${ports.patroni}${path}`, {
      method: body ? "POST" : "GET",
      headers: { authorization: `Basic ${btoa(`patroni:${password}`)}` },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(60_000),
    });
  const urlAt = (port, user = "postgres") => `postgres://${user}:${password}@127.0.0.1:${port}/${user}`;

  /** The primary and its synchronous standby, once Patroni and Postgres agree on them and the third machine streams. */
  function whenHealthy() {
    return waitUntil(
      "a primary with two standbys",
      async () => {
        const { members } = await (await askPatroni(machines[0], "/cluster")).json();
        const [primary, standby] = ["leader", "sync_standby"].map((role) =>
          machines.find(({ name }) => members.some((member) => member.name === name && member.role === role)),
        );
        const streaming = await query(
          urlAt(primary.ports.postgres),
          "SELECT application_name AS name, sync_state FROM pg_stat_replication WHERE state = 'streaming'",
        );
        const isSynchronous = streaming.some(
          ({ name, sync_state }) => name === standby.name && sync_state === "sync",
        );
        return isSynchronous && streaming.length === 2 && { primary, standby };
      },
      { everyMs: 500, seconds: 180 },
    );
  }

  const port = await newPort();
  const addresses = machines.flatMap(({ name, ports }) => [
    [name.toUpperCase(), `127.0.0.1:${ports.postgres}`],
    [`${name.toUpperCase()}_PATRONI_PORT`, String(ports.patroni)],
  ]);
  machines.forEach(boot);
  const haproxy = run("app", "haproxy", ["-f", "haproxy.cfg"], {
    PRIMARY_ADDRESS: `127.0.0.1:${port}`,
    ...Object.fromEntries(addresses),
  });

  process.on("exit", (code) => {
    haproxy.kill("SIGKILL");
    machines.forEach(killMachine);
    if (code === 0) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    else console.error(`The cluster's logs are in ${folder}.`);
  });

  await whenHealthy();
  await waitUntil("HAProxy to find the primary", () =>
    query(urlAt(port), `CREATE ROLE hypedata LOGIN PASSWORD '${password}'`),
  );
  await query(urlAt(port), "CREATE DATABASE hypedata OWNER hypedata");

  return {
    url: urlAt(port, "hypedata"),
    promotions,
    whenHealthy,
    boot,
    killPostgres,
    killMachine,
    async switchOver({ primary, standby }) {
      const reply = await askPatroni(primary, "/switchover", {
        leader: primary.name,
        candidate: standby.name,
      });
      // Patroni answers 503 if it tires of waiting for a switchover that is still going on.
      if (reply.status >= 400 && reply.status < 500) throw new Error(`No switchover: ${await reply.text()}`);
    },
  };
}
