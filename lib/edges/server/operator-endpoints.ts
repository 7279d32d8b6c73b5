import type { IncomingMessage, ServerResponse } from "node:http";
import { collectDefaultMetrics, register } from "prom-client";
import { serverSettings } from "@/lib/base/config/server";
import { createPool } from "@/lib/base/db/pool";
import { AppError } from "@/lib/base/errors/app-error";
import { toAppError } from "@/lib/base/errors/to-app-error";
import { hasBearerToken } from "@/lib/base/secrets/digest";
import { registerDatabaseGauges } from "./database-gauges";
import { sendJson, sendRefusal } from "./send-plain";
import { createWriteProbe } from "./write-probe";

const DATABASE_TIMEOUT_MS = 2000;

export interface OperatorEndpoints {
  /** False if the request is for something else. */
  serve(request: IncomingMessage, response: ServerResponse): boolean;
  close(): Promise<void>;
}

/** `/healthz`, `/readyz` and `/metrics`. `checks` names what must hold, beside the database, to be ready. */
export function createOperatorEndpoints(checks: () => Record<string, boolean>): OperatorEndpoints {
  // A pool of its own, so that a busy process is not taken for a dead one.
  const pool = createPool({
    max: 2,
    connectionTimeoutMillis: DATABASE_TIMEOUT_MS,
    query_timeout: DATABASE_TIMEOUT_MS,
  });
  const canWrite = createWriteProbe(pool);
  const refreshGauges = registerDatabaseGauges(pool);
  if (serverSettings().METRICS_TOKEN) collectDefaultMetrics();

  async function readiness(response: ServerResponse): Promise<void> {
    const results = { database: await canWrite(), ...checks() };
    const isReady = Object.values(results).every(Boolean);
    sendJson(response, isReady ? 200 : 503, { status: isReady ? "ready" : "unavailable", checks: results });
  }

  async function metrics(response: ServerResponse): Promise<void> {
    const token = serverSettings().METRICS_TOKEN;
    if (!token) throw new AppError("not_found", "Metrics are off until METRICS_TOKEN is set.");
    if (!hasBearerToken(response.req.headers.authorization, token)) {
      throw new AppError("invalid_service_token", "Send the operator's METRICS_TOKEN as the bearer token.");
    }
    await refreshGauges();
    const text = await register.metrics();
    response.writeHead(200, { "content-type": register.contentType, "cache-control": "no-store" }).end(text);
  }

  const endpoints = new Map([
    ["/healthz", async (response: ServerResponse) => sendJson(response, 200, { status: "ok" })],
    ["/readyz", readiness],
    ["/metrics", metrics],
  ]);

  return {
    serve(request, response) {
      const endpoint = endpoints.get(request.url?.replace(/\/?(\?.*)?$/, "") ?? "");
      endpoint?.(response).catch((error: unknown) => sendRefusal(response, toAppError(error)));
      return endpoint !== undefined;
    },
    close: () => pool.end(),
  };
}
