import { keyOf, type Entity, type Value } from "./structured-data";

/** Everyday names for schema.org's properties, tried after the name itself. */
const SYNONYMS = new Map(
  Object.entries({
    title: ["headline", "name"],
    name: ["headline"],
    headline: ["name"],
    currency: ["pricecurrency"],
    rating: ["ratingvalue"],
    reviews: ["review"],
    instock: ["availability"],
    available: ["availability"],
    images: ["image"],
    imageurl: ["image"],
    authors: ["author"],
    published: ["datepublished"],
    publishedat: ["datepublished"],
    modified: ["datemodified"],
    tags: ["keywords"],
    ingredients: ["recipeingredient", "recipeingredients", "ingredient"],
    recipeingredient: ["ingredients", "recipeingredients", "ingredient"],
    gtin: ["gtin13", "gtin12", "gtin14", "gtin8"],
    type: ["@type"],
  }),
);

/** Parts of a thing whose properties are spoken of as the thing's own: a product's price is its offer's. */
const PARTS = [
  "offers",
  "hasvariant",
  "pricespecification",
  "aggregaterating",
  "reviewrating",
  "address",
  "geo",
];
const NEVER_FROM_A_PART = new Set([
  "name",
  "headline",
  "title",
  "description",
  "image",
  "url",
  "type",
  "@type",
]);

/** Prices that a page declares beside the one that a visitor pays. */
const OTHER_PRICE_TYPE = /strikethrough|listprice|msrp|srp|minimumadvertised|invoice|regularprice/i;

/** Microdata keeps some values in a second form: a link's text, or an element's text as it reads for a number. */
export type Form = "text" | "number" | undefined;

/** One holder's values for a property. */
export interface Claim {
  values: Value[];
  holder: Entity;
}

export function entitiesAt(entity: Entity, property: string): Entity[] {
  return (entity.get(property) ?? []).filter((value) => value instanceof Map);
}

export function typesOf(entity: Entity): string[] {
  return (entity.get("@type") ?? []).map((type) => keyOf(String(type)));
}

export function isA(entity: Entity, pattern: RegExp): boolean {
  return typesOf(entity).some((type) => pattern.test(type));
}

function partsOf(holder: Entity, property: string): Entity[] {
  const parts = entitiesAt(holder, property);
  if (property !== "pricespecification") return parts;
  const payable = parts.filter(
    (part) =>
      !OTHER_PRICE_TYPE.test(String(part.get("pricetype") ?? "")) &&
      !part.has("validformembertier") &&
      !isA(part, /chargespecification$/),
  );
  const perItem = payable.filter((part) => !part.has("referencequantity"));
  return perItem.length > 0 ? perItem : payable;
}

/** A property's values. Several claims, such as the prices of several offers, make one value only if they agree. */
export function lookUp(entity: Entity, name: string, form?: Form): Claim[] {
  const key = keyOf(name);
  const properties = [key, ...(SYNONYMS.get(key) ?? [])];
  const claims: Claim[] = [];
  // Iterating a Set visits what is added meanwhile, and visits a loop of references once.
  const holders = new Set([entity]);
  for (const holder of holders) {
    const read = (property: string): Value[] | undefined =>
      (form && holder.get(`${property}@${form}`)) || holder.get(property);
    const values = properties.map(read).find((found) => found !== undefined);
    const [low, high] = key === "price" ? [read("lowprice"), read("highprice")] : [];
    if (values) claims.push({ values, holder });
    else if (low && high) claims.push({ values: low, holder }, { values: high, holder });
    else if (!NEVER_FROM_A_PART.has(key)) {
      for (const part of PARTS.flatMap((property) => partsOf(holder, property))) holders.add(part);
    }
  }
  return claims;
}

export function nameOf(thing: Entity): Value | undefined {
  const name = lookUp(thing, "name", "text")[0]?.values[0];
  return name instanceof Map ? undefined : name;
}
