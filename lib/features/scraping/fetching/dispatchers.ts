import { Agent, buildConnector, type Dispatcher } from "undici";
import { createGuardedAgent } from "@/lib/base/egress/guarded-agent";
import { CONNECT_TIMEOUT_MS, openConnection } from "../proxies/open-connection";

const READ_TIMEOUT_MS = 60_000;

const OPTIONS = {
  connectTimeout: CONNECT_TIMEOUT_MS,
  headersTimeout: READ_TIMEOUT_MS,
  bodyTimeout: READ_TIMEOUT_MS,
  keepAliveMaxTimeout: 30_000,
  maxHeaderSize: 128 * 1024,
};

const agents = new Map<string | null, Agent>();

function tunnelConnector(proxy: string): buildConnector.connector {
  const startTls = buildConnector({ timeout: CONNECT_TIMEOUT_MS });
  return (options, callback) => {
    const isSecure = options.protocol === "https:";
    openConnection(options.hostname, Number(options.port) || (isSecure ? 443 : 80), proxy)
      .then((socket) => {
        if (isSecure) startTls({ ...options, httpSocket: socket }, callback);
        else callback(null, socket);
      })
      .catch((error: unknown) => {
        callback(error as Error, null);
      });
  };
}

/** The pool of guarded connections through one proxy, or of direct ones. */
export function dispatcherFor(proxy: string | null): Dispatcher {
  let agent = agents.get(proxy);
  if (!agent) {
    agent = proxy ? new Agent({ ...OPTIONS, connect: tunnelConnector(proxy) }) : createGuardedAgent(OPTIONS);
    agents.set(proxy, agent);
  }
  return agent;
}

export async function closeDispatchers(): Promise<void> {
  const open = [...agents.values()];
  agents.clear();
  await Promise.all(open.map((agent) => agent.destroy()));
}
