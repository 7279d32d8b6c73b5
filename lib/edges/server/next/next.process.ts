import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:http";
import { dirname } from "node:path";
import { format } from "node:util";
import next from "next";
import { Agent, Pool, setGlobalDispatcher } from "undici";
import { packagePath } from "@/lib/base/config/package-files";
import { serverSettings } from "@/lib/base/config/server";
import { log } from "@/lib/base/log/logger";
import { runAsChild } from "../run-as-child";

const [socketPath = ""] = process.argv.slice(2);
const dev = process.env.NODE_ENV === "development";
const hasSocketFile = process.platform !== "win32";

/** Next fetches the page that a server action redirects to from itself. That must stay on the socket. */
function routeSelfRequests(): void {
  const self = "http://dashboard.localhost";
  process.env.__NEXT_PRIVATE_ORIGIN = self;
  const factory = (origin: string | URL, options: Pool.Options): Pool =>
    new Pool(origin, new URL(origin).origin === self ? { ...options, socketPath } : options);
  setGlobalDispatcher(new Agent({ factory }));
}

/** Next reports through the console; the logger makes that structured and takes keys out of it. */
function logConsole(): void {
  console.error = (...parts) => log.error(format(...parts));
  console.warn = (...parts) => log.warn(format(...parts));
}

await runAsChild("hypedata dashboard", async () => {
  routeSelfRequests();
  if (!dev) logConsole();
  // The front server has applied the time limits, and it decides when a connection ends.
  const server = createServer({ requestTimeout: 0, keepAliveTimeout: 0, maxHeaderSize: 64 * 1024 });
  const app = next({ dev, dir: packagePath(), httpServer: server, port: serverSettings().PORT });
  await app.prepare();
  const handle = app.getRequestHandler();
  server.on("request", (request, response) => void handle(request, response));

  if (hasSocketFile) rmSync(socketPath, { force: true });
  await once(server.listen(socketPath), "listening");
  process.on("exit", () => {
    if (hasSocketFile && !process.connected) rmSync(dirname(socketPath), { recursive: true, force: true });
  });

  return async () => {
    const closed = once(server.close(), "close");
    setInterval(() => server.closeIdleConnections(), 50);
    if (!dev) await closed;
    await app.close();
  };
});
