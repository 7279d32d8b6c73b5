import { Agent, buildConnector, type Dispatcher } from "undici";
import { createGuardedAgent } from "@/lib/base/egress/guarded-agent";
import { CONNECT_TIMEOUT_MS, openConnection } from "../proxies/open-connection";

export const READ_TIMEOUT_MS = 60_000;
export const MAX_HEADER_BYTES = 128 * 1024;

const OPTIONS = {
  connectTimeout: CONNECT_TIMEOUT_MS,
  headersTimeout: READ_TIMEOUT_MS,
  bodyTimeout: READ_TIMEOUT_MS,
  keepAliveMaxTimeout: 30_000,
  maxHeaderSize: MAX_HEADER_BYTES,
};

const agents = new Map<string | null, Agent>();

/** Opens guarded connections, with TLS where the address calls for it. */
export function connectorFor(proxy: string | null): buildConnector.connector {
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
    agent = proxy ? new Agent({ ...OPTIONS, connect: connectorFor(proxy) }) : createGuardedAgent(OPTIONS);
    agents.set(proxy, agent);
  }
  return agent;
}

export async function closeDispatchers(): Promise<void> {
  const open = [...agents.values()];
  agents.clear();
  await Promise.all(open.map((agent) => agent.destroy()));
}
