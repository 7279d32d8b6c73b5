import Fastify, { type FastifyInstance, type FastifyServerOptions } from "fastify";
import { closeAdmission } from "@/lib/features/admission/committer";
import { newRequestId, traceIdOf } from "@/lib/base/tracing/request-id";
import { serverSettings } from "@/lib/base/config/server";
import { limitQueryTime } from "@/lib/base/db/prisma-connection";
import { AppError } from "@/lib/base/errors/app-error";
import { redactSecrets } from "@/lib/base/log/redact";
import { resolveCaller } from "./caller";
import { hasBearerToken } from "@/lib/base/secrets/digest";
import { ALL_ROUTES } from "./all-routes";
import { DEFAULT_MAX_BODY_BYTES, guardBody } from "./guard-body";
import { readInput } from "./read-input";
import type { OpenRoute, Route } from "./route";
import { sendError } from "./send-error";
import { serveKeyed } from "./serve-keyed";

/** How long to wait for an unresponsive database before answering 503. */
const QUERY_TIME_LIMIT_MS = 8000;

/** Everything under `/v1`. Its parsers, hooks and error handling stay inside that prefix. */
export function createApi(options: FastifyServerOptions = {}, routes: Route[] = ALL_ROUTES): FastifyInstance {
  limitQueryTime(QUERY_TIME_LIMIT_MS);
  const app = Fastify({
    genReqId: () => newRequestId(),
    // A HEAD request would run, and pay for, the work of its GET.
    exposeHeadRoutes: false,
    // Fastify's own 503 is not in our error format, and a request already sent can as well be answered.
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true },
    frameworkErrors: (error, _request, reply) => void sendError(reply, error),
    ...options,
  });
  app.register(async (api) => mountRoutes(api, routes), { prefix: "/v1" });
  app.addHook("preClose", async () => {
    await Promise.all(routes.map(async (route) => route.onStopping?.()));
  });
  app.addHook("onClose", async () => {
    await Promise.all(routes.map(async (route) => route.onStopped?.()));
    await closeAdmission();
  });
  return app;
}

function mountRoutes(api: FastifyInstance, routes: Route[]): void {
  // Every body is JSON, whatever it is labelled: `curl -d` calls it a form. It is parsed once the key is known.
  api.removeAllContentTypeParsers();
  api.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));
  api.addHook("onRequest", (request, reply, done) => {
    reply.header("x-hd-trace-id", traceIdOf(request.id)).header("cache-control", "no-store");
    done();
  });
  api.setErrorHandler((error, _request, reply) => sendError(reply, error));
  api.setNotFoundHandler((request, reply) => {
    const path = redactSecrets(request.url.replace(/\?.*/, "")).slice(0, 100);
    return sendError(reply, new AppError("not_found", `No such route: ${request.method} ${path}.`));
  });

  for (const route of routes) {
    const { method, maxBodyBytes: bodyLimit = DEFAULT_MAX_BODY_BYTES } = route;
    const url = route.path.slice("/v1".length);
    if (route.kind === "open") {
      mountOpenRoute(api, route, url, bodyLimit);
      continue;
    }
    api.route({
      method,
      url,
      bodyLimit,
      preParsing: method === "GET" ? [] : (_request, reply, body) => guardBody(route, reply, body),
      handler: (_request, reply) => serveKeyed(route, reply),
    });
  }
}

function mountOpenRoute(api: FastifyInstance, route: OpenRoute, url: string, bodyLimit: number): void {
  api.route({
    method: route.method,
    url,
    bodyLimit,
    onRequest(request, _reply, done) {
      if (
        route.access === "anyone" ||
        hasBearerToken(request.headers.authorization, serverSettings().SERVICE_TOKEN)
      )
        done();
      else
        done(
          new AppError(
            "invalid_service_token",
            "This route is for the service's own back ends. Send the service token as the bearer token.",
          ),
        );
    },
    handler(request, reply) {
      reply.code(route.status ?? 200);
      const input = readInput(route, request);
      return route.handle({
        input,
        ip: resolveCaller(request.raw).ip,
        requestId: request.id,
        request,
        reply,
      });
    },
  });
}
