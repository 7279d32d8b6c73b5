import { ConfigError } from "@/lib/base/config/define-settings";
import { serverSettings } from "@/lib/base/config/server";
import { workerSettings } from "@/lib/base/config/worker";
import { probePort } from "@/lib/base/network/free-port";
import { ROLES, type Role } from "./roles";

export interface ListenAddress {
  host: string;
  port: number;
  setting: "PORT" | "WORKER_PORT";
}

/** A worker listens only if it is given a port of its own, so it can share a machine and settings with a web process. */
export function listenAddress(role: Role): ListenAddress | null {
  const { HOST: host, PORT } = serverSettings();
  if (ROLES[role].api) return { host, port: PORT, setting: "PORT" };
  const port = workerSettings().WORKER_PORT;
  return port ? { host, port, setting: "WORKER_PORT" } : null;
}

export function explainListenFailure({ host, port, setting }: ListenAddress, error: unknown): ConfigError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "EADDRINUSE") {
    return new ConfigError(`${setting}: port ${port} is already in use; stop what uses it or choose another`);
  }
  if (code === "EACCES") return new ConfigError(`${setting}: this user may not listen on port ${port}`);
  return new ConfigError(`HOST: cannot listen on ${host} (${code})`);
}

/** Fails before the slow steps of a start rather than after them. */
export async function requireFreePort(role: Role): Promise<void> {
  const address = listenAddress(role);
  if (!address) return;
  await probePort(address.port, address.host).catch((error: unknown) => {
    throw explainListenFailure(address, error);
  });
}
