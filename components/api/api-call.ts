import { placeholderOf, type Endpoint } from "./endpoints";

/** One call of an endpoint. The key is no part of it, so nothing made from it can show the key. */
export interface ApiCall {
  endpoint: Endpoint;
  id: string;
  fields: Record<string, unknown> | undefined;
}

/** A key pasted where it does not belong becomes its public id. */
export function keysAsIds(text: string): string {
  return text.replace(/hd_(?:live|test)_([\w-]{0,6})[\w-]*/gi, "key_$1");
}

export function pathOf({ endpoint, id }: ApiCall): string {
  return keysAsIds(
    endpoint.path.replace(/\{\w+\}/, encodeURIComponent(id.trim() || placeholderOf(endpoint))),
  );
}

function queryOf({ endpoint, fields = {} }: ApiCall): [name: string, value: string][] {
  if (endpoint.body) return [];
  return Object.entries(fields)
    .filter(([, value]) => value !== null)
    .map(([name, value]) => [
      keysAsIds(name),
      keysAsIds(typeof value === "string" ? value : JSON.stringify(value)),
    ]);
}

export function targetOf(call: ApiCall): string {
  const query = new URLSearchParams(queryOf(call)).toString();
  return pathOf(call) + (query && `?${query}`);
}
