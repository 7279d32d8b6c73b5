/** The parts of OpenAPI 3.1 that our document uses. Types only, so that pages can share them. */

export interface Schema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  format?: string;
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  maxItems?: number;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
}

export interface Content {
  schema: Schema;
  example?: object;
  /** For server-sent events: the schema of each event's data, by its name. */
  "x-events"?: Record<string, Schema>;
}

export interface Parameter {
  name: string;
  in: "path" | "query" | "header";
  required: boolean;
  description?: string;
  schema?: Schema;
  /** In place of `schema`, for a value that is sent as JSON text. */
  content?: Record<string, Content>;
  example?: unknown;
}

export interface Reply {
  description: string;
  headers: Record<string, { description: string; schema: Schema }>;
  content: Record<string, Content>;
}

export interface Operation {
  operationId: string;
  tags: string[];
  summary: string;
  description?: string;
  security: Record<string, string[]>[];
  parameters: Parameter[];
  requestBody?: { required: boolean; content: Record<string, Content> };
  responses: Record<string, Reply | { $ref: string }>;
  /** The SDK's method, such as `keys.revoke`. */
  "x-sdk-method"?: string;
  /** What the call ends or changes for good. */
  "x-destructive"?: string;
}

export interface ErrorRow {
  code: string;
  status: number;
  retryable: boolean;
  description: string;
}

export interface ApiDocument {
  openapi: string;
  info: { title: string; version: string; description: string };
  servers: { url: string }[];
  tags: { name: string }[];
  paths: Record<string, Record<string, Operation>>;
  components: {
    schemas: Record<string, Schema>;
    responses: Record<string, Reply>;
    securitySchemes: Record<string, object>;
  };
  "x-error-codes": ErrorRow[];
}
