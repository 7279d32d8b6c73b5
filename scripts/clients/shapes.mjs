// Reads the options and replies that the clients cover from the OpenAPI document, in a form that suits any language.
//
// A shape is { name, role: "params" | "reply", about, fields }.
// A field is { name, type, required, nullable }.
// A type is { kind: "string", values? }, { kind: "integer", zeroIsValid }, { kind: "number" | "boolean" | "any" },
// { kind: "list" | "map", of } or { kind: "shape", name }.

/** [type name, operation, what it is, fields that the clients take as arguments of their own or do not send]. */
const PARAMS = [
  ["ScrapeOptions", "scrape", "How to fetch a page and what to read from it.", ["url"]],
  ["ParseOptions", "parse", "What to read from HTML that you already have.", ["html"]],
  ["SearchOptions", "search", "Where and in which language to search.", ["q"]],
  ["StreamOptions", "openStream", "The options that the URLs of a stream share.", ["urls"]],
  ["JobOptions", "createJob", "The options that the URLs of a job share.", ["urls"]],
  ["ListJobsParams", "listJobs", "Filters for the list of jobs.", ["cursor"]],
  ["CreateKeyParams", "createKey", "A new key.", []],
  ["UpdateKeyParams", "updateKey", "Changes to a key. Only the fields that you give change.", []],
  ["RotateKeyParams", "rotateKey", "How to replace a key.", []],
  ["RevokeKeyParams", "revokeKey", "Why a key is revoked.", []],
  ["ListKeysParams", "listKeys", "Filters for the list of keys.", ["cursor"]],
  ["UsageParams", "getUsage", "The period and filters of a usage report.", ["format"]],
];

const REPLIES = [
  ["Page", "scrape", "A scraped page."],
  ["Parsed", "parse", "The values read from HTML."],
  ["Search", "search", "A page of search results."],
  ["Event", "openStream", "An event of a stream, or a result of a job. Its type says which fields are set."],
  ["Job", "getJob", "A job or a stream, with its progress."],
  ["Key", "createKey", "An API key. Only creating, rotating and claiming return its secret."],
  ["Usage", "getUsage", "Requests and credits over a period."],
  ["Balance", "getBalance", "The credits and plan of a workspace."],
  ["OwnKey", "/v1/me", "The key that made the request, with its limits."],
];

/** Where a parent's name and a field's would make a clumsy name. */
const BETTER_NAMES = {
  ScrapeOptionsRetry: "RetryOptions",
  CreateKeyParamsRateLimit: "RateLimitParams",
  CreateKeyParamsBudget: "BudgetParams",
  SearchResults: "SearchResult",
  UsageSeries: "UsageInterval",
};

export const pascalCase = (name) => name.replace(/(?:^|_)(\w)/g, (_, letter) => letter.toUpperCase());

export function readShapes(document) {
  const shapes = [];
  const resolve = (schema) =>
    schema.$ref ? document.components.schemas[schema.$ref.split("/").pop()] : schema;

  function operationFor(id) {
    const operations = Object.values(document.paths).flatMap(Object.values);
    const operation = document.paths[id]?.get ?? operations.find(({ operationId }) => operationId === id);
    if (!operation) throw new Error(`The OpenAPI document has no operation ${id}.`);
    return operation;
  }

  function alternatives(given) {
    const schema = resolve(given);
    if (Array.isArray(schema.type)) return schema.type.map((type) => ({ ...schema, type }));
    return (schema.anyOf ?? schema.oneOf)?.flatMap(alternatives) ?? [schema];
  }

  /** Of several spellings, such as a list or comma-separated text, the clients offer the structured one. A body may be anything. */
  function typeOf(given, name, role) {
    const choices = alternatives(given).filter(({ type }) => type !== "null");
    const structured = choices.find(({ type }) => type === "array" || type === "object");
    const schema = structured ?? choices[0] ?? {};
    const isMixed = choices.some(({ type }) => type !== schema.type);
    if (isMixed && (role === "reply" || (schema.type === "object" && !schema.properties)))
      return { kind: "any" };
    if (schema.type === "array") return { kind: "list", of: typeOf(schema.items ?? {}, name, role) };
    if (schema.properties)
      return { kind: "shape", name: nestedShape(schema, BETTER_NAMES[name] ?? name, role) };
    if (schema.type === "object")
      return { kind: "map", of: typeOf(schema.additionalProperties ?? {}, name, role) };
    if (schema.type === "integer") return { kind: "integer", zeroIsValid: !(schema.minimum > 0) };
    if (schema.type === "string")
      return { kind: "string", values: role === "params" ? schema.enum : undefined };
    return { kind: schema.type ?? "any" };
  }

  function fieldsOf({ properties, required = [] }, parent, role) {
    return Object.entries(properties).map(([name, schema]) => ({
      name,
      type: typeOf(schema, parent + pascalCase(name), role),
      required: required.includes(name),
      nullable: alternatives(schema).some(({ type }) => type === "null"),
    }));
  }

  function nestedShape(schema, name, role) {
    const fields = fieldsOf(schema, name, role);
    const twin = shapes.find(
      (shape) => shape.role === role && JSON.stringify(shape.fields) === JSON.stringify(fields),
    );
    if (!twin)
      shapes.push({ name, role, fields, about: `Part of ${role === "reply" ? "a reply" : "a request"}.` });
    return twin?.name ?? name;
  }

  for (const [name, id, about, without] of PARAMS) {
    const fields = fieldsOf(omit(inputOf(operationFor(id)), without), name, "params");
    shapes.push({ name, role: "params", about, fields });
  }
  for (const [name, id, about] of REPLIES) {
    const fields = fieldsOf(resolve(outputOf(operationFor(id))), name, "reply");
    // Only some replies carry the secret, and one type serves them all.
    for (const field of fields) field.required &&= field.name !== "secret";
    shapes.push({ name, role: "reply", about, fields });
  }
  return shapes;
}

function inputOf({ requestBody, parameters }) {
  if (requestBody) return requestBody.content["application/json"].schema;
  const query = parameters.filter((parameter) => parameter.in === "query");
  return { properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])) };
}

function omit(schema, names) {
  const kept = Object.entries(schema.properties).filter(([name]) => !names.includes(name));
  return { ...schema, properties: Object.fromEntries(kept) };
}

function outputOf({ responses }) {
  const { content } = responses[200] ?? responses[201];
  const events = content["text/event-stream"]?.["x-events"];
  if (!events) return content["application/json"].schema;
  const properties = Object.assign({ type: {} }, ...Object.values(events).map((event) => event.properties));
  return { properties, required: ["type"] };
}

/** The shape that a field holds, directly or as the items of a list. */
export const shapeIn = (type) => (type.kind === "list" ? shapeIn(type.of) : type.name);

export const GENERATED = "Code generated by `npm run clients:types` from the OpenAPI document. DO NOT EDIT.";
