export type Query = Partial<Record<string, string>>;

/** The parameters that Usage and Requests share, so that each can open the other on the same requests. */
export const TRAFFIC_FILTERS = ["key_id", "project_id", "endpoint", "outcome", "domain", "tag"];

export function pick(query: Query, names: string[]): Query {
  return Object.fromEntries(names.flatMap((name) => (query[name] ? [[name, query[name]]] : [])));
}

export function hrefOf(path: string, query: Query): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}
