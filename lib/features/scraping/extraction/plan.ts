const VALUE_TYPES = ["string", "number", "integer", "boolean", "url", "html"] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

/** One field of `extract`, with its shorthands spelt out. Without a selector it is looked up by its name. */
export interface Field {
  name: string;
  list: boolean;
  selector?: string;
  attribute?: string;
  type: ValueType;
  /** Makes the field a record. */
  fields?: Field[];
}

const MAX_FIELDS = 200;
const MAX_DEPTH = 5;
const MAX_NAME_LENGTH = 100;
const RULE_KEYS = ["selector", "attribute", "type", "fields"];
// A bare word that is neither a type nor one of these is most likely a misspelt type, which would silently give null.
const ELEMENTS = new Set(
  `a abbr address article aside b blockquote body button caption cite code dd del details div dl dt em figcaption figure
  footer form h1 h2 h3 h4 h5 h6 head header i ins label legend li main mark nav ol option p pre q s section select small
  span strong sub summary sup table tbody td textarea tfoot th thead time title tr u ul`.split(/\s+/),
);

export class PlanError extends Error {
  constructor(
    readonly path: string[],
    message: string,
  ) {
    super(message);
  }
}

type Shape = Omit<Field, "name" | "list">;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function typeNamed(word: unknown): ValueType | undefined {
  return VALUE_TYPES.find((type) => typeof word === "string" && type === word.trim().toLowerCase());
}

/** `a@href` is the `href` attribute of `a`. */
function splitSelector(text: string): Pick<Field, "selector" | "attribute"> {
  const [, selector = text, attribute] = /^([^]*)@([\w:-]+)$/.exec(text.trim()) ?? [];
  return { selector: selector.trim() || ":scope", attribute };
}

function readShorthand(text: string, path: string[]): Shape {
  const type = typeNamed(text);
  if (type) return { type };
  const word = text.trim().toLowerCase();
  if (/^\w*$/.test(word) && !ELEMENTS.has(word)) {
    throw new PlanError(path, `Use a type (${VALUE_TYPES.join(", ")}), a CSS selector, or {"selector": …}.`);
  }
  return { type: "string", ...splitSelector(text) };
}

function readRule(rule: Record<string, unknown>, path: string[]): Shape {
  const unknownKey = Object.keys(rule).find((key) => !RULE_KEYS.includes(key));
  if (unknownKey !== undefined)
    throw new PlanError([...path, unknownKey], `Use only ${RULE_KEYS.join(", ")}.`);
  const text = (key: string): string | undefined => {
    const value = rule[key];
    if (value === undefined || (typeof value === "string" && value.trim())) return value?.trim();
    throw new PlanError([...path, key], "Give this as text.");
  };
  const selector = text("selector");
  const where = selector === undefined ? {} : splitSelector(selector);
  const attribute = text("attribute") ?? where.attribute;
  const type = typeNamed(rule.type ?? "string");
  if (!type) throw new PlanError([...path, "type"], `Use one of: ${VALUE_TYPES.join(", ")}.`);
  if (rule.fields === undefined) return { ...where, attribute, type };
  if (attribute || rule.type) throw new PlanError(path, "A record has fields, and no type or attribute.");
  return { ...where, type, fields: readFields(rule.fields, path) };
}

function readShape(given: unknown, path: string[]): Shape {
  if (typeof given === "string") return readShorthand(given, path);
  if (!isRecord(given))
    throw new PlanError(path, "Give a type, a CSS selector, an object, or a list of one.");
  const isRule = "selector" in given || isRecord(given.fields) || Object.keys(given).join() === "type";
  return isRule ? readRule(given, path) : { type: "string", fields: readFields(given, path) };
}

function readFields(given: unknown, path: string[]): Field[] {
  const entries = isRecord(given) ? Object.entries(given) : [];
  if (entries.length === 0) throw new PlanError(path, "Name at least one field.");
  if (path.length >= MAX_DEPTH) throw new PlanError(path, `Records nest at most ${MAX_DEPTH} deep.`);
  return entries.map(([name, value]) => {
    if (name.length > MAX_NAME_LENGTH)
      throw new PlanError(path, `Keep names to ${MAX_NAME_LENGTH} characters.`);
    const list = Array.isArray(value) && value.length === 1;
    return { name, list, ...readShape(list ? value[0] : value, [...path, name]) };
  });
}

/** Every field at every depth, with its path. */
export function flatten(fields: Field[], path: string[] = []): [path: string[], field: Field][] {
  return fields.flatMap((field): [string[], Field][] => {
    const own = [...path, field.name];
    return [[own, field], ...flatten(field.fields ?? [], own)];
  });
}

/** Reads an `extract` object, or throws a `PlanError` that names the field at fault. */
export function readPlan(extract: Record<string, unknown>): Field[] {
  const fields = readFields(extract, []);
  if (flatten(fields).length > MAX_FIELDS) throw new PlanError([], `Ask for at most ${MAX_FIELDS} fields.`);
  return fields;
}
