import { keysAsIds, pathOf, type ApiCall } from "../api-call";
import { placeholderOf, takesId, type Endpoint } from "../endpoints";

export type Fields = Record<string, unknown>;

/** What a snippet needs to know of a call. A key that was pasted into it has become its public id. */
export interface SnippetCall {
  access: Endpoint["access"];
  method: string;
  path: string;
  /** The body, or else the query. */
  fields: Fields;
  hasBody: boolean;
  /** The Node client's own method for it, such as `keys.get`. */
  sdkMethod?: string;
  id?: string;
}

export function toSnippetCall(call: ApiCall): SnippetCall {
  const { endpoint, id, fields = {} } = call;
  return {
    access: endpoint.access,
    method: endpoint.method,
    path: pathOf(call),
    fields: JSON.parse(keysAsIds(JSON.stringify(fields))) as Fields,
    hasBody: endpoint.body !== undefined,
    sdkMethod: endpoint["x-sdk-method"],
    id: takesId(endpoint) ? keysAsIds(id.trim()) || placeholderOf(endpoint) : undefined,
  };
}

export function isStream({ sdkMethod }: SnippetCall): boolean {
  return sdkMethod === "stream" || sdkMethod === "resumeStream";
}

const NAMED_CALLS = {
  scrape: { name: "scrape", field: "url" },
  parse: { name: "parse", field: "html" },
  serp: { name: "search", field: "q" },
  stream: { name: "stream", field: "urls" },
} as const;

export interface NamedCall {
  name: (typeof NAMED_CALLS)[keyof typeof NAMED_CALLS]["name"];
  subject: unknown;
  options: Fields;
}

/** The clients take these calls' main field as an argument of its own. Snippets reach other routes by their path. */
export function namedCall({ sdkMethod = "", fields }: SnippetCall): NamedCall | undefined {
  if (!(sdkMethod in NAMED_CALLS)) return undefined;
  const { name, field } = NAMED_CALLS[sdkMethod as keyof typeof NAMED_CALLS];
  const { [field]: subject = "", ...options } = fields;
  return { name, subject, options };
}

export const isEmpty = (fields: Fields): boolean => Object.keys(fields).length === 0;
