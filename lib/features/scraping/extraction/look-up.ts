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
    ingredients: ["recipeingredient"],
    gtin: ["gtin13", "gtin12", "gtin14", "gtin8"],
    type: ["@type"],
  }),
);

/** Parts of a thing whose properties are spoken of as the thing's own: a product's price is its offer's. */
const PARTS = ["offers", "pricespecification", "aggregaterating", "reviewrating", "address", "geo"];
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

const SUBJECT =
  /^(product\w*|\w*article|\w*posting|recipe|\w*event|book|movie|course|\w*application|vehicle|car)$/;
const PAGE = /^(\w*page|itemlist)$/;
const PUBLISHER = /^(\w*organization|corporation|person|onlinestore)$/;
const FURNITURE = /^(website|breadcrumblist|sitenavigationelement|wp\w+|imageobject|searchaction|listitem)$/;

function entitiesAt(entity: Entity, property: string): Entity[] {
  return (entity.get(property) ?? []).filter((value) => value instanceof Map);
}

export function typesOf(entity: Entity): string[] {
  return (entity.get("@type") ?? []).map((type) => keyOf(String(type)));
}

function is(entity: Entity, pattern: RegExp): boolean {
  return typesOf(entity).some((type) => pattern.test(type));
}

/**
 * The values of a property, as one list per holder. Several lists mean several claims, such as the prices of several
 * offers, which make one value only if they agree.
 */
export function lookUp(entity: Entity, name: string, preferText: boolean): Value[][] {
  const key = keyOf(name);
  const properties = [key, ...(SYNONYMS.get(key) ?? [])];
  const claims: Value[][] = [];
  // Iterating a Set visits what is added meanwhile, and visits a loop of references once.
  const holders = new Set([entity]);
  for (const holder of holders) {
    const values = properties
      .map((property) => (preferText && holder.get(`${property}@text`)) || holder.get(property))
      .find((found) => found !== undefined);
    const [low, high] = [holder.get("lowprice"), holder.get("highprice")];
    if (values) claims.push(values);
    else if (key === "price" && low && high) claims.push(low, high);
    else if (!NEVER_FROM_A_PART.has(key)) {
      for (const part of PARTS.flatMap((property) => entitiesAt(holder, property))) holders.add(part);
    }
  }
  return claims;
}

function nameOf(thing: Entity): Value | undefined {
  return lookUp(thing, "name", true)[0]?.[0];
}

/** The things that the page could be about, leaving out what describes the site. */
export function subjectsOf(topLevel: Entity[]): Entity[] {
  const things = [...new Set(topLevel.flatMap((entity) => [entity, ...entitiesAt(entity, "mainentity")]))];
  const subjects = things.filter((thing) => is(thing, SUBJECT));
  if (subjects.length > 0) return subjects;
  return things.filter((thing) => ![PAGE, PUBLISHER, FURNITURE].some((kind) => is(thing, kind)));
}

/** Where to look for a field, best source first. The entities within one source have to agree. */
export function rankSources(syntaxes: Entity[][], openGraph: Entity, pageUrls: string[]): Entity[][] {
  const title = openGraph.get("name")?.[0];
  const isNamedByPage = (thing: Entity): boolean =>
    (title !== undefined && nameOf(thing) === title) ||
    pageUrls.some((url) => thing.get("url")?.includes(url));
  const all = syntaxes.flat();
  const subjects = new Set(subjectsOf(all));
  const named = [...subjects].filter(isNamedByPage);
  // With related products beside the page's own, only the one that the page names speaks for it. If it names none of
  // them, it is a listing, and no one entry's price is the page's.
  const names = new Set((named.length > 0 ? named : [...subjects]).map(nameOf));
  const isChosen = (thing: Entity): boolean => subjects.has(thing) && names.has(nameOf(thing));
  const speakers = (things: Entity[]): Entity[] => {
    const chosen = subjectsOf(things).filter(isChosen);
    return new Set(chosen.map(nameOf).filter((name) => name !== undefined)).size > 1 ? [] : chosen;
  };

  const pages = all.filter((thing) => is(thing, PAGE));
  // An organisation is the subject only of a page that describes nothing else; elsewhere it is the publisher.
  const isBare = subjects.size === 0 && pages.length === 0;
  const publishers = all.filter(
    (thing) => is(thing, PUBLISHER) && (isNamedByPage(thing) || (isBare && !title)),
  );
  return [...syntaxes.map(speakers), [openGraph], pages, publishers];
}

/** The entries of the page's lists, such as the products of a category page. */
export function listedThings(topLevel: Entity[]): Entity[] {
  return topLevel
    .flatMap((entity) => [entity, ...entitiesAt(entity, "mainentity")])
    .filter((entity) => typesOf(entity).includes("itemlist"))
    .flatMap((list) => entitiesAt(list, "itemlistelement"))
    .map((entry) => entitiesAt(entry, "item")[0] ?? entry);
}
