import {
  createServer,
  type IncomingMessage,
  type RequestListener,
  type Server,
  type ServerResponse,
} from "node:http";
import { serverSettings } from "@/lib/base/config/server";
import { AppError } from "@/lib/base/errors/app-error";
import { resolveCaller } from "@/lib/edges/api/caller";
import { forward, forwardUpgrade } from "./next/forward";
import type { Dashboard } from "./next/start-dashboard";
import type { OperatorEndpoints } from "./operator-endpoints";
import { sendRefusal } from "./send-plain";

const API_PATH = /^\/v1(?:$|[/?])/;
const TIME_LIMITS = {
  headersTimeout: 10_000,
  // For receiving a request. An answer, such as a stream, may take as long as it likes.
  requestTimeout: 60_000,
  // Longer than load balancers' usual minute, so that they are the ones to close.
  keepAliveTimeout: 72_000,
  connectionsCheckingInterval: 1000,
};

export interface Destinations {
  api?: RequestListener;
  dashboard?: Dashboard;
  operator: OperatorEndpoints;
}

/** The one listener that faces callers. It sorts requests by path and adds next to nothing to those for `/v1`. */
export function createFrontServer({ api, dashboard, operator }: Destinations): Server {
  const app = new URL(serverSettings().APP_URL);
  const httpsOnly = app.protocol === "https:";

  function route(request: IncomingMessage, response: ServerResponse): void {
    const url = request.url ?? "";
    const isApi = API_PATH.test(url);
    response.setHeader("x-content-type-options", "nosniff");
    // Probes and Prometheus reach each process directly, without TLS.
    if (!isApi && operator.serve(request, response)) return;
    if (!url.startsWith("/"))
      return sendRefusal(response, new AppError("invalid_request", "The path must start with a slash."));

    if (httpsOnly) {
      if (!resolveCaller(request).https)
        return void response.writeHead(308, { location: app.origin + url }).end();
      response.setHeader("strict-transport-security", "max-age=63072000; includeSubDomains");
    }
    if (isApi && api) api(request, response);
    else if (dashboard) void forward(dashboard, request, response);
    else sendRefusal(response, new AppError("not_found", "This process does not serve that path."));
  }

  const server = createServer(TIME_LIMITS, route);
  if (dashboard?.dev)
    server.on("upgrade", (request, socket, head) => forwardUpgrade(dashboard, request, socket, head));
  return server;
}
