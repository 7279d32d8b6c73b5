import type { Route } from "../route";
import { describeOperation, TRACE_HEADER } from "./describe-operation";
import type { ApiDocument } from "./document";
import { ERROR_ROWS, errorSchema } from "./errors";
import { SchemaWriter } from "./schema-writer";

const SECURITY_SCHEMES = {
  apiKey: { type: "http", scheme: "bearer", description: "A live or test key with the operation's scope." },
  apiKeyInQuery: {
    type: "apiKey",
    in: "query",
    name: "api_key",
    description:
      "The same key, for tools that cannot send a header. URLs end up in logs, so prefer the header.",
  },
  serviceToken: {
    type: "http",
    scheme: "bearer",
    description: "The service token. Only the service's own back ends have it.",
  },
};

const ERROR_HEADERS = {
  ...TRACE_HEADER,
  "Retry-After": {
    description: "How many seconds to wait before retrying. The same as retry_after_s in the body.",
    schema: { type: "integer" },
  },
  "WWW-Authenticate": {
    description: "The error code of a 401, 402 or 403 response.",
    schema: { type: "string" },
  },
};

export function buildDocument(routes: Route[], serverUrl: string): ApiDocument {
  const schemas = new SchemaWriter();
  const paths: ApiDocument["paths"] = {};
  for (const route of routes) {
    const methods = (paths[route.path.replace(/:(\w+)/g, "{$1}")] ??= {});
    methods[route.method.toLowerCase()] = describeOperation(route, schemas);
  }
  const error = {
    description: `An error: ${ERROR_ROWS.map(({ code, status }) => `\`${code}\` (${status})`).join(", ")}.`,
    headers: ERROR_HEADERS,
    content: { "application/json": { schema: schemas.reply(errorSchema) } },
  };
  return {
    openapi: "3.1.0",
    info: {
      title: "Hypedata API",
      version: "1",
      description:
        "Scrape, parse and search the web, and manage the keys that do it. Replies may gain fields; ignore those you do not know.",
    },
    servers: [{ url: serverUrl }],
    tags: [...new Set(routes.map(({ tag }) => tag))].map((name) => ({ name })),
    paths,
    components: { schemas: schemas.named, responses: { Error: error }, securitySchemes: SECURITY_SCHEMES },
    "x-error-codes": ERROR_ROWS,
  };
}
