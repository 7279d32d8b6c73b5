import type { FastifyInstance } from "fastify";
import { createApi } from "@/lib/edges/api/create-api";
import { builtFile } from "@/lib/base/config/package-files";
import { serverSettings } from "@/lib/base/config/server";
import { log } from "@/lib/base/log/logger";
import { startDashboard } from "./next/start-dashboard";
import { createFrontServer } from "./front-server";
import { explainListenFailure, listenAddress } from "./listen-address";
import { createOperatorEndpoints } from "./operator-endpoints";
import { ROLES, type Role } from "./roles";
import { Supervised } from "./supervise";

/** With what follows it, within the 30 seconds that orchestrators usually allow. */
const DRAIN_MS = 20_000;
/** Hot reload's socket never finishes. */
const DEV_DRAIN_MS = 500;
const BACKLOG = 4096;

export interface ServerOptions {
  role: Role;
  dev: boolean;
}

export interface RunningServer {
  ready: Promise<unknown>;
  /** Finishes the requests and jobs in hand, and takes no more. */
  stop(): Promise<void>;
}

async function drain(front: FastifyInstance, limitMs: number): Promise<void> {
  // A kept-alive connection closes once its answer is out.
  const sweep = setInterval(() => front.server.closeIdleConnections(), 100);
  const overdue = setTimeout(() => front.server.closeAllConnections(), limitMs);
  const abandoned = new Promise((resolve) => setTimeout(resolve, limitMs * 1.1).unref());
  await Promise.race([front.close(), abandoned]).finally(() => {
    clearInterval(sweep);
    clearTimeout(overdue);
  });
}

/** Admissions have this process to themselves: pages and jobs run in children. */
export async function startServer({ role, dev }: ServerOptions): Promise<RunningServer> {
  const parts = ROLES[role];
  const dashboard = parts.dashboard ? startDashboard(dev) : undefined;
  const worker = parts.worker
    ? new Supervised("worker", builtFile("lib/edges/server/worker.process.ts"))
    : undefined;
  const ready = Promise.all([dashboard?.child.started, worker?.started]);
  // The caller sees the failure when it awaits this.
  ready.catch(() => undefined);

  let accepting = true;
  const operator = createOperatorEndpoints(() => ({
    accepting,
    ...(dashboard && { dashboard: dashboard.child.isReady }),
    ...(worker && !parts.api && { worker: worker.isReady }),
  }));
  const front = createApi({
    serverFactory: (api) => createFrontServer({ api: parts.api ? api : undefined, dashboard, operator }),
  });

  async function stop(): Promise<void> {
    accepting = false;
    log.info("stopping");
    const served = drain(front, dev ? DEV_DRAIN_MS : DRAIN_MS).finally(() => dashboard?.stop());
    await Promise.all([served, worker?.stop(DRAIN_MS)]);
    await operator.close();
  }

  const address = listenAddress(role);
  if (address) {
    await front
      .listen({ host: address.host, port: address.port, backlog: BACKLOG })
      .catch(async (error: Error) => {
        await stop();
        throw "syscall" in error ? explainListenFailure(address, error) : error;
      });
  }
  const { APP_URL, TRUSTED_PROXIES } = serverSettings();
  if (parts.api && APP_URL.startsWith("https:") && TRUSTED_PROXIES.length === 0) {
    log.warn(
      "APP_URL is https but TRUSTED_PROXIES is empty, so every request will be redirected: name the TLS proxy",
    );
  }
  return { ready, stop };
}
