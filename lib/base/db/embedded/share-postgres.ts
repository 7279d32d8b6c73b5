import { join } from "node:path";
import { log } from "@/lib/base/log/logger";
import { freePort } from "@/lib/base/network/free-port";
import { addClaim, countClaims, exclusively } from "./claims";
import { clusterUrl, createCluster, runningPort, startCluster, stopCluster } from "./cluster";
import { loadSecrets, makeDataFolder, saveSecrets } from "./data-folder";

const WATCH_INTERVAL_MS = 3000;

export interface SharedPostgres {
  url: string;
  authSecret: string;
  /** Whether another process was using it already. */
  wasInUse: boolean;
  release(): Promise<void>;
}

/**
 * Joins the Postgres of a data folder. The first process to need it starts it and the last to leave stops it,
 * so commands and servers can come and go in any order, and one left running by a crash is taken over.
 */
export async function sharePostgres(folder: string): Promise<SharedPostgres> {
  makeDataFolder(folder);
  const [lock, users] = [join(folder, "run", "lock"), join(folder, "run", "users")];
  const secrets = await exclusively(lock, async () => loadSecrets(folder));
  const cluster = { folder: join(folder, "postgres"), password: secrets.database_password };

  const { port, withdraw, wasInUse } = await exclusively(lock, async () => {
    await createCluster(cluster);
    let port = await runningPort(cluster);
    if (port === null) {
      port = await freePort(secrets.database_port);
      saveSecrets(folder, { ...secrets, database_port: port });
      await startCluster(cluster, port);
    }
    return { port, withdraw: addClaim(users), wasInUse: countClaims(users) > 1 };
  });

  let released = false;
  async function restartIfDead(): Promise<void> {
    if ((await runningPort(cluster)) !== null) return;
    await exclusively(lock, async () => {
      if (released || (await runningPort(cluster)) !== null) return;
      log.warn("the embedded Postgres has stopped; starting it again");
      await startCluster(cluster, port);
    });
  }
  const watch = setTimeout(() => {
    void restartIfDead()
      .catch((err: unknown) => log.error({ err }, "the embedded Postgres is down"))
      .finally(() => released || watch.refresh());
  }, WATCH_INTERVAL_MS).unref();

  return {
    url: clusterUrl(cluster, port),
    authSecret: secrets.auth_secret,
    wasInUse,
    release() {
      released = true;
      clearTimeout(watch);
      return exclusively(lock, async () => {
        withdraw();
        if (countClaims(users) === 0) await stopCluster(cluster);
      });
    },
  };
}
