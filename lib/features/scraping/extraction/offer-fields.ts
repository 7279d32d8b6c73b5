// Price, SKU and availability: the fields that are also read from what a shop page shows.
import { convertText, convertValue, type Scalar } from "./convert-value";
import { hasNoDecimals } from "./currencies";
import { lookUp, type Claim } from "./look-up";
import { isNumeric, type Field } from "./plan";
import { valuesByName } from "./read-by-name";
import type { Found, Scope } from "./scope";
import { availabilityIn } from "./shown/shown-availability";
import type { Source } from "./sources";
import { keyOf, type Entity } from "./structured-data";

const AVAILABLE = ["InStock", "LimitedAvailability", "OnlineOnly", "InStoreOnly"];
const NOT_YET_AVAILABLE = ["PreOrder", "PreSale", "BackOrder", "MadeToOrder"];
const AVAILABILITIES = new Map([
  ...[...AVAILABLE, ...NOT_YET_AVAILABLE, "OutOfStock", "SoldOut", "Discontinued"].map(
    (name) => [keyOf(name), name] as const,
  ),
  ["oos", "OutOfStock"],
]);

type Answer = Found<Scalar> | undefined;

function answer(value: Scalar | null | undefined, source: Source): Answer {
  return value === null || value === undefined ? undefined : { values: [value], source };
}

/** The standard makes the dot of "24.990" a decimal point, but shops often write the price as they print it. */
function declaredPrice({ values: [value], holder }: Claim, thing: Entity, scope: Scope): number | undefined {
  const price = value === undefined ? null : convertValue(value, "number", scope.conventions);
  const [, units, mark, last] = /^([1-9]\d{0,2})([.,])(\d{3})$/.exec(String(value)) ?? [];
  if (!units) return typeof price === "number" ? price : undefined;

  const [grouped, decimal] = [Number(units + last), Number(`${units}.${last}`)];
  const shown = scope.page
    ?.shown()
    .amounts.find((amount) => amount.value === grouped || amount.value === decimal);
  if (shown) return shown.value;
  const currency = String([holder, thing].flatMap((one) => lookUp(one, "currency"))[0]?.values[0] ?? "");
  // Yen and won are grouped with commas, so there "980.000" is a database's way of writing 980.
  const isPadded = mark === "." && last === "000" && /JPY|KRW/i.test(currency);
  if (hasNoDecimals(currency) && !isPadded) return grouped;
  return typeof price === "number" ? price : undefined;
}

function readPrice(field: Field, scope: Scope): Answer {
  const asText = isNumeric(field.type) ? undefined : valuesByName(field, scope);
  if (asText) return asText;
  const typed = (price: number | undefined, source: Source): Answer =>
    price === undefined ? undefined : answer(convertValue(price, field.type, scope.conventions), source);
  const shown = (): number | undefined => scope.page?.shown().price;

  let isDisputed = false;
  const tiers = scope.tiers();
  for (const tier of [...tiers, ...(scope.page?.strayOffers() ?? [])]) {
    const claims = tier.things.flatMap((thing) =>
      lookUp(thing, "price", "number").map((claim) => declaredPrice(claim, thing, scope)),
    );
    const prices = [...new Set(claims)].filter((price) => price !== undefined);
    // Zero is often a placeholder for a price that the template could not work out.
    if (prices.length === 1 && (prices[0] !== 0 || !shown())) return typed(prices[0], tier.source);
    if (prices.length < 2) continue;
    // Of several offers, the page shows the one that a visitor gets.
    if (prices.includes(shown() ?? NaN)) return typed(shown(), tier.source);
    isDisputed ||= tiers.includes(tier);
  }
  return isDisputed ? undefined : typed(shown(), "page");
}

function readAvailability({ name, type }: Field, scope: Scope): Answer {
  for (const { source, things } of [...scope.tiers(), ...(scope.page?.strayOffers() ?? [])]) {
    const stated = things
      .flatMap((thing) => lookUp(thing, name))
      .map(({ values: [value = ""] }) => convertValue(value, "string", scope.conventions))
      .filter((text) => typeof text === "string")
      .map((text) => AVAILABILITIES.get(keyOf(text)) ?? availabilityIn(text) ?? text);
    // A product can be bought as long as one of its sizes or sellers has it.
    const best = [...AVAILABLE, ...NOT_YET_AVAILABLE].find((state) => stated.includes(state));
    const values = new Set(
      (best ? [best] : stated).map((state) => convertText(state, type, scope.conventions)),
    );
    const found = values.size === 1 ? answer([...values][0], source) : undefined;
    if (found || best) return found;
  }
  const shown = scope.page?.shown().availability;
  if (shown) return answer(convertText(shown, type, scope.conventions), "page");
  // A comparison site has no stock of its own, but counts the sellers that offer the product now.
  const sellers = valuesByName({ name: "offerCount", type: "integer", list: false }, scope);
  return sellers && Number(sellers.values[0]) > 0
    ? answer(convertText("InStock", type, scope.conventions), sellers.source)
    : undefined;
}

function readSku(field: Field, scope: Scope): Answer {
  const { page, conventions } = scope;
  const declared = valuesByName(field, scope);
  if (declared || !page) return declared;
  return (
    answer(convertText(page.shown().sku ?? "", field.type, conventions), "page") ??
    valuesByName(field, { ...scope, tiers: page.strayOffers }) ??
    valuesByName({ ...field, name: "productID" }, scope)
  );
}

const READERS = new Map([
  ["price", readPrice],
  ["sku", readSku],
  ["availability", readAvailability],
  ["instock", readAvailability],
  ["available", readAvailability],
]);

/** A field's values by its name. */
export function readNamedField(field: Field, scope: Scope): Answer {
  const reader = field.list || scope.selects === "json" ? undefined : READERS.get(keyOf(field.name));
  return (reader ?? valuesByName)(field, scope);
}
