import type { ValueType } from "./plan";
import { readNumber, type DecimalMark } from "./read-number";
import { keyOf, type Entity, type Value } from "./structured-data";

export type Scalar = string | number | boolean;

export interface PageConventions {
  baseUrl: string | undefined;
  decimalMark: DecimalMark | undefined;
}

const TRUE_WORDS = new Set([
  "true",
  "yes",
  "1",
  "instock",
  "limitedavailability",
  "onlineonly",
  "instoreonly",
]);
const FALSE_WORDS = new Set(["false", "no", "0", "outofstock", "oos", "soldout", "discontinued"]);

/** Converts text written for people. Null when it does not read as that type. */
export function convertText(text: string, type: ValueType, page: PageConventions): Scalar | null {
  if (text === "") return null;
  if (type === "url") return URL.parse(text, page.baseUrl)?.href ?? text;
  if (type === "boolean") return TRUE_WORDS.has(keyOf(text)) || (FALSE_WORDS.has(keyOf(text)) ? false : null);
  if (type !== "number" && type !== "integer") return text;
  const number = readNumber(text, page.decimalMark);
  return type === "number" || Number.isInteger(number) ? number : null;
}

/** The value that stands for a thing: a brand's name, an image's address, a rating's figure. */
function standIn(entity: Entity, type: ValueType): Value | undefined {
  const properties =
    type === "url"
      ? ["url", "contenturl"]
      : type === "number" || type === "integer"
        ? ["value", "ratingvalue", "price"]
        : ["name@text", "name", "text", "value", "url", "contenturl"];
  return properties.map((property) => entity.get(property)?.[0]).find((value) => value !== undefined);
}

/** Converts a value of structured data, where a bare number's dot is always its decimal point. */
export function convertValue(given: Value, type: ValueType, page: PageConventions): Scalar | null {
  const value = given instanceof Map ? standIn(given, type) : given;
  if (value === undefined || value instanceof Map) return null;
  if (typeof value === "number" && type === "number") return value;
  const text = String(value).replace(/^https?:\/\/(www\.)?schema\.org\//, "");
  return convertText(text, type, /^-?\d+\.\d+$/.test(text) ? { ...page, decimalMark: "." } : page);
}
