import { applySettings } from "@/lib/base/config/define-settings";
import { closeDb } from "@/lib/base/db/client";
import { startFaultyNetwork } from "@/test/fakes/faulty-network";
import { startReceiver } from "@/test/fakes/receiver";
import { startTargetSite } from "@/test/fakes/target-site";
import { apiClient, SERVICE_TOKEN } from "../api-client";
import { startPostgres } from "../postgres";
import { startServer } from "../server-process";
import { startPgBouncer } from "./pgbouncer";

/** Two servers and a worker, started at once on an empty, durable Postgres that they reach over a faulty network. */
export async function startRig({ throughPgBouncer }) {
  const postgres = await startPostgres({ durable: true });
  const bouncer = throughPgBouncer ? await startPgBouncer(postgres.url) : undefined;
  const network = await startFaultyNetwork((bouncer ?? postgres).port);
  const [site, receiver] = await Promise.all([startTargetSite(), startReceiver()]);

  // The test itself looks at the database directly.
  await closeDb();
  applySettings({ DATABASE_URL: postgres.url, SERVICE_TOKEN, EGRESS_ALLOW: "127.0.0.1" });
  const settings = { DATABASE_URL: Object.assign(new URL(postgres.url), { port: network.port }).href };
  const [worker, ...servers] = await Promise.all(
    ["worker", "api", "api"].map((role) => startServer({ role, settings })),
  );

  return {
    postgres,
    network,
    site,
    receiver,
    servers,
    apis: servers.map(({ url }) => apiClient(() => url)),
    async restart(index) {
      servers[index] = await startServer({ settings: { ...settings, PORT: String(servers[index].port) } });
    },
    async close() {
      await Promise.all([worker, ...servers].map((server) => server.kill()));
      await closeDb();
      network.close();
      bouncer?.stop();
      await Promise.all([site.close(), receiver.close(), postgres.remove()]);
    },
  };
}
