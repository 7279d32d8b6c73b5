import type { ApiDocument, Content, Operation, Reply } from "@/lib/edges/api/openapi/document";

/** An operation of the document, with what pages ask of it at hand. */
export interface Endpoint extends Operation {
  method: string;
  path: string;
  access: "key" | "service" | "anyone";
  scope: string | undefined;
  body: Content | undefined;
  /** The query or body, or undefined when it takes no fields. */
  example: Record<string, unknown> | undefined;
  status: string;
  success: Reply;
}

export function listEndpoints({ paths }: ApiDocument): Endpoint[] {
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => toEndpoint(method.toUpperCase(), path, operation)),
  );
}

function toEndpoint(method: string, path: string, operation: Operation): Endpoint {
  const [security] = operation.security;
  const [status, success] = Object.entries(operation.responses).find(([code]) => code.startsWith("2")) as [
    string,
    Reply,
  ];
  const body = operation.requestBody?.content["application/json"];
  const query = operation.parameters.filter((parameter) => parameter.in === "query");
  const queryExample = query
    .map(({ name, example, content }) => [name, example ?? content?.["application/json"]?.example] as const)
    .filter(([, example]) => example !== undefined);
  return {
    ...operation,
    method,
    path,
    access: !security ? "anyone" : security.apiKey ? "key" : "service",
    scope: security?.apiKey?.[0],
    body,
    example: body ? { ...body.example } : query.length > 0 ? Object.fromEntries(queryExample) : undefined,
    status,
    success,
  };
}

export function takesId({ path }: Endpoint): boolean {
  return path.includes("{");
}

/** Stands in an example for the path's parameter: `ID` or `MONTH`. */
export function placeholderOf({ path }: Endpoint): string {
  return /\{(\w+)\}/.exec(path)?.[1]?.toUpperCase() ?? "";
}

export function streamEventsOf({ success }: Endpoint): Content["x-events"] {
  return success.content["text/event-stream"]?.["x-events"];
}
