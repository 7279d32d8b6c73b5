import { isCssSelector, isJsonPath, isTextElementName, readsAsWords } from "./selectors";

const VALUE_TYPES = ["string", "number", "integer", "boolean", "url", "html"] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

/** One field of `extract`, with its shorthands spelt out. Without a selector it is looked up by its name. */
export interface Field {
  name: string;
  list: boolean;
  /** A CSS selector or a JSONPath. */
  selector?: string;
  attribute?: string;
  type: ValueType;
  /** Whether the caller chose `type`. If not, a JSONPath gives the value as the JSON has it. */
  isTyped?: boolean;
  /** What the AI parser's model is to find, in the caller's words. */
  description?: string;
  /** Makes the field a record. */
  fields?: Field[];
}

const MAX_FIELDS = 200;
const MAX_DEPTH = 5;
const MAX_NAME_LENGTH = 100;
const MAX_DESCRIPTION_LENGTH = 500;
const RULE_KEYS = ["selector", "attribute", "type", "fields"];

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

export function isNumeric(type: ValueType): boolean {
  return type === "number" || type === "integer";
}

function typeNamed(word: unknown): ValueType | undefined {
  return VALUE_TYPES.find((type) => typeof word === "string" && type === word.trim().toLowerCase());
}

/** `a@href` is the `href` attribute of `a`. */
function splitSelector(text: string): Pick<Field, "selector" | "attribute"> {
  if (isJsonPath(text)) return { selector: text.trim() };
  const [, selector = text, attribute] = /^([^]*)@([\w:-]+)$/.exec(text.trim()) ?? [];
  return { selector: selector.trim() || ":scope", attribute };
}

function readShorthand(text: string, path: string[]): Shape {
  const type = typeNamed(text);
  if (type) return { type };
  const word = text.trim().toLowerCase();
  // A bare word that is neither a type nor an element is most likely a misspelt type, which would silently give null.
  if (/^\w*$/.test(word) && !isTextElementName(word)) {
    throw new PlanError(path, `Use a type (${VALUE_TYPES.join(", ")}), a CSS selector, or {"selector": …}.`);
  }
  return { type: "string", ...splitSelector(text) };
}

/** A field described in words: a phrase alone, or `{description, type?}`. Undefined for any other. */
function readDescribed(given: unknown, path: string[]): Shape | undefined {
  const { description, type: named = "string", ...others } = isRecord(given) ? given : { description: given };
  const type = typeNamed(named);
  if (typeof description !== "string" || !type || Object.keys(others).length > 0) return undefined;
  const isOneWord =
    isRecord(given) &&
    /^\p{L}+$/u.test(description) &&
    !typeNamed(description) &&
    !isTextElementName(description);
  if (!isOneWord && !readsAsWords(description)) return undefined;
  if (description.length > MAX_DESCRIPTION_LENGTH)
    throw new PlanError(path, `Keep a description to ${MAX_DESCRIPTION_LENGTH} characters.`);
  // "channel title" could be either, so it is tried as a selector first.
  const selector = !isRecord(given) && isCssSelector(description.trim()) ? description.trim() : undefined;
  return { type, description: description.trim(), selector };
}

function readRule(rule: Record<string, unknown>, path: string[], inWords: boolean): Shape {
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
  if (attribute && selector && isJsonPath(selector))
    throw new PlanError([...path, "attribute"], "JSON has no attributes.");
  if (rule.fields === undefined) return { ...where, attribute, type, isTyped: rule.type !== undefined };
  if (attribute || rule.type) throw new PlanError(path, "A record has fields, and no type or attribute.");
  return { ...where, type, fields: readFields(rule.fields, path, inWords) };
}

function readShape(given: unknown, path: string[], inWords: boolean): Shape {
  const described = inWords && readDescribed(given, path);
  if (described) return described;
  if (typeof given === "string") return readShorthand(given, path);
  if (!isRecord(given))
    throw new PlanError(path, "Give a type, a CSS selector, an object, or a list of one.");
  const isRule = "selector" in given || isRecord(given.fields) || Object.keys(given).join() === "type";
  return isRule
    ? readRule(given, path, inWords)
    : { type: "string", fields: readFields(given, path, inWords) };
}

function readFields(given: unknown, path: string[], inWords: boolean): Field[] {
  const entries = isRecord(given) ? Object.entries(given) : [];
  if (entries.length === 0) throw new PlanError(path, "Name at least one field.");
  if (path.length >= MAX_DEPTH) throw new PlanError(path, `Records nest at most ${MAX_DEPTH} deep.`);
  return entries.map(([name, value]) => {
    if (name.length > MAX_NAME_LENGTH)
      throw new PlanError(path, `Keep names to ${MAX_NAME_LENGTH} characters.`);
    const list = Array.isArray(value) && value.length === 1;
    const shape = readShape(list ? value[0] : value, [...path, name], inWords);
    const described =
      list && shape.selector && flatten(shape.fields ?? []).find(([, inner]) => inner.description);
    if (described) {
      const problem =
        "A list with a selector cannot hold a field described in words. Leave the list's selector out.";
      throw new PlanError([...path, name, ...described[0]], problem);
    }
    return { name, list, ...shape };
  });
}

/** Every field at every depth, with its path. */
export function flatten(fields: Field[], path: string[] = []): [path: string[], field: Field][] {
  return fields.flatMap((field): [string[], Field][] => {
    const own = [...path, field.name];
    return [[own, field], ...flatten(field.fields ?? [], own)];
  });
}

/**
 * Reads an `extract` object, or throws a `PlanError` that names the field at fault. `inWords` lets fields be described
 * in words, which only the AI parser can follow.
 */
export function readPlan(extract: Record<string, unknown>, inWords = false): Field[] {
  const fields = readFields(extract, [], inWords);
  if (flatten(fields).length > MAX_FIELDS) throw new PlanError([], `Ask for at most ${MAX_FIELDS} fields.`);
  return fields;
}
