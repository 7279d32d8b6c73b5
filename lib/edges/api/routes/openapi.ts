import { serverSettings } from "@/lib/base/config/server";
import { buildDocument } from "../openapi/build-document";
import { openRoute, type Route } from "../route";

/** Serves the document that describes `routes`. */
export function openApiRoute(routes: Route[]): Route {
  let text: string | undefined;
  return openRoute({
    access: "anyone",
    method: "GET",
    path: "/v1/openapi.json",
    tag: "Reference",
    summary: "Read the OpenAPI document",
    async handle({ reply }) {
      // It is public, and API tools that run in a browser load it from their own origin.
      reply.type("application/json; charset=utf-8").header("access-control-allow-origin", "*");
      return (text ??= JSON.stringify(buildDocument(routes, serverSettings().APP_URL)));
    },
  });
}
