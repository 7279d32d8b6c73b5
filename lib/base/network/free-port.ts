import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";

/** Listens for an instant and returns the port it was given. Rejects as `listen` does. */
export async function probePort(port: number, host: string): Promise<number> {
  const server = createServer().listen(port, host);
  await once(server, "listening");
  const address = server.address() as AddressInfo;
  await once(server.close(), "close");
  return address.port;
}

/** A loopback port that nothing listens on: `preferred`, if it is free. */
export function freePort(preferred = 0): Promise<number> {
  return probePort(preferred, "127.0.0.1").catch(() => probePort(0, "127.0.0.1"));
}
