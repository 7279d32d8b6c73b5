import { STREAM_EVENTS } from "@/lib/features/batches/streaming/stream-events";
import type { Route } from "../route";
import { MAX_IDEMPOTENCY_KEY_LENGTH } from "../run-admitted";
import type { Content, Operation, Parameter, Reply, Schema } from "./document";
import { OPERATION_NOTES, type OperationNote } from "./operation-notes";
import type { SchemaWriter } from "./schema-writer";
import { ANY_SCOPE } from "@/lib/features/admission/admit";
import { MAX_TAG_LENGTH } from "@/lib/features/usage/tag";
import { KEY_HEADERS } from "../key-headers";

const EVENTS = "text/event-stream";
const TEXT = { type: "string" };

export const TRACE_HEADER = {
  "X-Hd-Trace-Id": {
    description: "The request's id. Search for it on the dashboard's Requests page.",
    schema: TEXT,
  },
};

const IDEMPOTENCY_KEY: Parameter = {
  name: "Idempotency-Key",
  in: "header",
  required: false,
  description:
    "Makes a request safe to retry. Repeating it with the same value within 24 hours returns the first response, at no cost.",
  schema: { type: "string", maxLength: MAX_IDEMPOTENCY_KEY_LENGTH },
};

const TAG: Parameter = {
  name: "X-Hd-Tag",
  in: "header",
  required: false,
  description: "Your label for the client or task, shown in usage and the request log.",
  schema: { type: "string", maxLength: MAX_TAG_LENGTH },
};

const LAST_EVENT_ID: Parameter = {
  name: "Last-Event-ID",
  in: "header",
  required: false,
  description: "The id of the last result you received. Without it, every result is sent again.",
  schema: { type: "integer", minimum: 0 },
};

export function describeOperation(route: Route, schemas: SchemaWriter): Operation {
  const name = `${route.method} ${route.path}`;
  const note: OperationNote = OPERATION_NOTES[name] ?? { id: name.toLowerCase().replace(/\W+/g, "_") };
  const input = route.input && schemas.request(route.input);
  const inQuery = route.method === "GET" || route.method === "DELETE";
  const idempotent = route.method === "POST" && (route.kind !== "open" || note.id === "verifyKey");
  return {
    operationId: note.id,
    tags: [route.tag],
    summary: route.summary,
    description: route.description,
    security: securityOf(route),
    parameters: [
      ...pathParameters(route.path),
      ...(input && inQuery ? queryParameters(input, note.example) : []),
      ...(idempotent ? [IDEMPOTENCY_KEY] : []),
      ...(route.kind === "metered" || ["openStream", "createJob", "verifyKey"].includes(note.id)
        ? [TAG]
        : []),
      ...(note.id === "resumeStream" ? [LAST_EVENT_ID] : []),
    ],
    requestBody:
      input && !inQuery
        ? {
            required: Boolean(input.required?.length),
            content: { "application/json": { schema: input, example: note.example } },
          }
        : undefined,
    responses: {
      [route.status ?? 200]: successOf(route, schemas, idempotent),
      "4XX": { $ref: "#/components/responses/Error" },
      "5XX": { $ref: "#/components/responses/Error" },
    },
    "x-sdk-method": note.sdk,
    "x-destructive": note.destructive,
  };
}

function securityOf(route: Route): Operation["security"] {
  if (route.kind === "open") return route.access === "service" ? [{ serviceToken: [] }] : [];
  const scopes = route.scope === ANY_SCOPE ? [] : [route.scope];
  return [{ apiKey: scopes }, { apiKeyInQuery: scopes }];
}

function pathParameters(path: string): Parameter[] {
  return (path.match(/(?<=:)\w+/g) ?? []).map((name) => ({ name, in: "path", required: true, schema: TEXT }));
}

function queryParameters(
  { properties = {}, required = [] }: Schema,
  example: OperationNote["example"],
): Parameter[] {
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: "query",
    required: required.includes(name),
    description: schema.description,
    ...(schema.type === "object"
      ? { content: { "application/json": { schema, example: example?.[name] as object | undefined } } }
      : { schema, example: example?.[name] }),
  }));
}

function successOf(route: Route, schemas: SchemaWriter, idempotent: boolean): Reply {
  const content: Record<string, Content> = {};
  const headers: Reply["headers"] = {
    ...TRACE_HEADER,
    ...((route.kind !== "open" || idempotent) && KEY_HEADERS),
  };
  if (route.output) content["application/json"] = { schema: schemas.reply(route.output) };
  for (const type of route.alsoProduces ?? []) content[type] = { schema: TEXT };
  if (content[EVENTS]) {
    const events = Object.entries(STREAM_EVENTS).map(([name, data]) => [name, schemas.reply(data)] as const);
    content[EVENTS]["x-events"] = Object.fromEntries(events);
    headers["X-Hd-Stream-Id"] = {
      description: "The stream's id. Use it to resume the stream.",
      schema: TEXT,
    };
  }
  if (idempotent)
    headers["Idempotent-Replayed"] = {
      description:
        "true when this is the saved response to an earlier request with the same Idempotency-Key.",
      schema: TEXT,
    };
  return { description: "Success.", headers, content };
}
