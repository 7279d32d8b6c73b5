import { JSONPathEnvironment, type JSONPathQuery, type JSONValue } from "json-p3";
import { convertValue, type PageConventions } from "./convert-value";
import { lazily } from "./lazily";
import type { Field } from "./plan";
import type { Scope } from "./scope";
import { entitiesIn } from "./structured-data";

const MAX_DESCENT = 1000;
const environment = new JSONPathEnvironment({ maxRecursionDepth: MAX_DESCENT });

/** Without a type, a value comes back as the JSON has it. */
function readValue(value: JSONValue, { type, isTyped }: Field, conventions: PageConventions): unknown {
  if (!isTyped || value === null || value === undefined) return value ?? null;
  return typeof value === "object" ? null : convertValue(value, type, conventions);
}

/** A JSON reply, or one value inside it, which `$` then stands for. */
export function jsonScope(
  json: JSONValue,
  conventions: PageConventions,
  compiled = new Map<string, JSONPathQuery>(),
): Scope {
  const tier = lazily(() => ({ source: "json", things: entitiesIn(json) }) as const);
  return {
    conventions,
    selects: "json",
    select(path, all) {
      const query = compiled.get(path) ?? environment.compile(path);
      compiled.set(path, query);
      const found: JSONValue[] = [];
      for (const { value } of query.lazyQuery(json)) {
        found.push(value);
        if (!all) break;
      }
      // Asked for as a list, `$.tags` means the same as `$.tags[*]`.
      const [first] = found;
      const values = all && query.singularQuery() && Array.isArray(first) ? first : found;
      return values.map((value) => ({
        read: (field) => readValue(value, field, conventions),
        scope: () => jsonScope(value, conventions, compiled),
      }));
    },
    tiers: () => [tier()],
    listed: () => (Array.isArray(json) ? tier() : undefined),
  };
}
