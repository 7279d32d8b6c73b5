import type { Tier } from "./choose-subject";
import { convertValue, type Scalar } from "./convert-value";
import { lookUp, typesOf, type Form } from "./look-up";
import { isNumeric, type Field } from "./plan";
import type { Found, Scope } from "./scope";
import { keyOf, type Entity } from "./structured-data";

const GENERAL_LIST_NAMES = new Set(["items", "results", "records", "entries", "list"]);
const NAMES_OF_LINKS = /url|image|link|sameas/;

/** A page that has one layout for phones and another for desks marks the same list up twice. */
function withoutSecondCopy(values: Scalar[]): Scalar[] {
  const half = values.length / 2;
  const isDoubled =
    half >= 2 && values.every((value, index) => index < half || value === values[index - half]);
  return isDoubled ? values.slice(0, half) : values;
}

/** An entry that one claim repeats stays repeated, as "1 egg" may in a recipe. One that two claims share does not. */
function mergeLists(claims: Scalar[][], { source }: Tier, isOfLinks: boolean): Scalar[] {
  if (isOfLinks || source === "open-graph") return [...new Set(claims.flat())];
  if (source === "json") return claims.flat();
  const earlier = new Set<Scalar>();
  return claims.flatMap((claim) => {
    const added = (source === "microdata" ? withoutSecondCopy(claim) : claim).filter(
      (value) => !earlier.has(value),
    );
    for (const value of added) earlier.add(value);
    return added;
  });
}

/** A field's values in the structured data, from the first tier that has them and agrees on them. */
export function valuesByName({ name, type, list }: Field, scope: Scope): Found<Scalar> | undefined {
  const key = keyOf(name);
  const isOfLinks = type === "url" || NAMES_OF_LINKS.test(key);
  const form: Form = isNumeric(type) ? "number" : type === "string" && !isOfLinks ? "text" : undefined;
  // A recipe's name can stand in for a headline, but not when the article beside it has one.
  const headlined =
    key === "headline" ? scope.tiers().filter(({ things }) => things.some((thing) => thing.has(key))) : [];
  for (const tier of [...headlined, ...scope.tiers()]) {
    const claims = tier.things
      .flatMap((entity) => lookUp(entity, name, form))
      .map(({ values }) =>
        values.map((value) => convertValue(value, type, scope.conventions)).filter((value) => value !== null),
      )
      .filter((values) => values.length > 0);
    const values = list
      ? mergeLists(claims, tier, isOfLinks)
      : [...new Set(claims.flatMap((claim) => claim.slice(0, 1)))];
    if (list ? values.length > 0 : values.length === 1) return { values, source: tier.source };
  }
  return undefined;
}

/** The things that a record or a list of records means by its name, such as `brand`, `reviews` or `products`. */
export function entitiesByName({ name, list }: Field, scope: Scope): Found<Entity> | undefined {
  for (const { source, things } of scope.tiers()) {
    const claimed = things.flatMap((entity) => lookUp(entity, name).flatMap(({ values }) => values));
    const values = claimed.filter((value) => value instanceof Map);
    if (values.length > 0) return { values, source };
  }
  const key = keyOf(name);
  const singular = key.replace(/s$/, "");
  const isMeant = (thing: Entity): boolean =>
    typesOf(thing).some((type) => type.includes(singular) || (list && type === "listitem"));
  const listed = scope.listed?.();
  const takesAll = GENERAL_LIST_NAMES.has(key) || (list && listed?.source === "json");
  return (
    listed && { values: listed.things.filter((thing) => takesAll || isMeant(thing)), source: listed.source }
  );
}
