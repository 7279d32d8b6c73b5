import type { CheerioAPI } from "cheerio";
import { elementText } from "./element-text";
import { parseLeniently } from "./lenient-json";
import { numberText } from "./number-text";
import { isElement, type PageElement, type PageNode } from "./page-tree";
import { isRecord } from "./plan";

/** A thing the page describes, whichever syntax it used. Property names are in `keyOf` form. */
export type Entity = Map<string, Value[]>;
export type Value = Entity | string | number | boolean;

const MAX_JSON_DEPTH = 32;
const MAX_NUMBER_LENGTH = 200;
const VALUE_ATTRIBUTES = ["content", "datetime", "value", "href", "src", "data"];

// Open Graph's names for what schema.org calls otherwise.
const GRAPH_NAMES = new Map(
  Object.entries({
    title: "name",
    priceamount: "price",
    salepriceamount: "saleprice",
    imageurl: "image",
    publishedtime: "datepublished",
    modifiedtime: "datemodified",
    retaileritemid: "sku",
    tag: "keywords",
  }),
);

/** Lets `price_currency`, `priceCurrency` and `https://schema.org/priceCurrency` meet. */
export function keyOf(name: string): string {
  return name
    .replace(/^(https?:\/\/(www\.)?(schema|data-vocabulary)\.org\/|schema:)|[\s_:-]/gi, "")
    .toLowerCase();
}

function add(entity: Entity, name: string, value: Value): void {
  const values = entity.get(name);
  if (value === "") return;
  if (values) values.push(value);
  else entity.set(name, [value]);
}

/** The things in a JSON value. Nodes with one `@id` become one entity, which resolves references. */
export function entitiesIn(json: unknown, decode = (text: string): string => text): Entity[] {
  const byId = new Map<unknown, Entity>();

  function convert(json: unknown, depth: number): Value[] {
    if (depth > MAX_JSON_DEPTH || json === null) return [];
    if (typeof json === "string") return [decode(json).trim()];
    if (Array.isArray(json)) return json.flatMap((item) => convert(item, depth + 1));
    if (!isRecord(json)) return [json as number | boolean];
    const wrapped = json["@graph"] ?? json["@value"] ?? json["@list"];
    const inside = wrapped === undefined ? [] : convert(wrapped, depth + 1);
    if (wrapped !== undefined && !(json["@graph"] && json["@type"])) return inside;

    // Plugins give an article and its recipe, or every product on a page, the same id. Those stay apart.
    const known = byId.get(json["@id"]);
    const differs = (key: string): boolean =>
      typeof json[key] === "string" && known?.get(key)?.includes(decode(json[key]).trim()) === false;
    const entity: Entity = known && !differs("@type") && !differs("name") ? known : new Map();
    if (json["@id"] && !known) byId.set(json["@id"], entity);
    for (const [name, value] of Object.entries(json)) {
      const values = name === "@graph" ? [] : convert(value, depth + 1);
      if (!entity.has(keyOf(name))) for (const one of values) add(entity, keyOf(name), one);
    }
    return [entity, ...inside];
  }

  return [...new Set(convert(json, 0))].filter((thing) => thing instanceof Map);
}

/** The top-level things in the page's JSON-LD. */
export function readJsonLd($: CheerioAPI): Entity[] {
  const decoded = new Map<string, string>();
  const decodeReference = (reference: string): string => {
    if (!decoded.has(reference)) decoded.set(reference, $(`<i>${reference}</i>`).text());
    return decoded.get(reference) ?? reference;
  };
  const scripts = $('script[type*="application/ld+json" i]').toArray();
  return entitiesIn(
    scripts.flatMap((script) => parseLeniently($(script).text())),
    (text) => text.replace(/&(#\d+|#x[\da-f]+|[a-z][a-z\d]+);/gi, decodeReference),
  );
}

function addProperty(owner: Entity, key: string, element: PageElement): void {
  const attribute = VALUE_ATTRIBUTES.find((name) => name in element.attribs);
  const given = attribute && element.attribs[attribute]?.trim();
  const text = given && element.name !== "a" ? "" : elementText(element);
  add(owner, key, given || text);
  // A linked name, as in <a itemprop="author" href>, is wanted for its text as often as for its address.
  if (element.name === "a") add(owner, `${key}@text`, text);
  const hasDigits = !given && text.length <= MAX_NUMBER_LENGTH && /\d/.test(text);
  add(owner, `${key}@number`, hasDigits ? numberText(element) : given || text);
}

/** `owner` is the item that `node` is inside, or `found.loose` when it is inside none. */
function gatherMicrodata(node: PageNode, owner: Entity, found: { items: Entity[]; loose: Entity }): void {
  if (!isElement(node)) return;
  const { itemscope, itemprop, itemtype } = node.attribs;
  const keys = itemprop?.match(/\S+/g)?.map(keyOf) ?? [];
  const item: Entity | undefined = itemscope === undefined ? undefined : new Map();
  if (item) {
    for (const type of itemtype?.match(/\S+/g) ?? []) add(item, "@type", type);
    // Themes write mainEntityOfPage where they mean mainEntity, often with no item around it.
    const isMain = keys.includes("mainentity") || keys.includes("mainentityofpage");
    if (isMain) add(item, "@main", true);
    const isStray =
      owner === found.loose &&
      /\/(Product|Recipe)$/.test(itemtype ?? "") &&
      !/related|similar/i.test(itemprop ?? "");
    if (keys.length === 0 || isMain || isStray) found.items.push(item);
  }
  for (const key of keys) {
    if (item) add(owner, key, item);
    else addProperty(owner, key, node);
  }
  for (const child of node.children) gatherMicrodata(child, item ?? owner, found);
}

/** The microdata items among `nodes`, and the properties there that belong to no item among them. */
export function readMicrodata(nodes: PageNode[]): { items: Entity[]; loose: Entity } {
  const found = { items: [], loose: new Map() };
  for (const node of nodes) gatherMicrodata(node, found.loose, found);
  return found;
}

export function readOpenGraph($: CheerioAPI): Entity {
  const entity: Entity = new Map();
  for (const { attribs } of $("meta[content]").toArray()) {
    const property = /^(?:og|product|article):(.+)/i.exec(attribs.property ?? attribs.name ?? "")?.[1];
    if (!property) continue;
    add(entity, GRAPH_NAMES.get(keyOf(property)) ?? keyOf(property), attribs.content?.trim() ?? "");
  }
  // Open Graph gives an author as the address of a profile, which is no answer when a name is asked for.
  const authors = entity.get("author")?.filter((author) => !/^(https?:)?\/\//i.test(String(author)));
  if (authors) entity.set("author@text", authors);
  const salePrice = entity.get("saleprice");
  if (salePrice) entity.set("price", salePrice);
  return entity;
}

/** What any page says of itself. Its title is no thing's name, as it often holds the site's too. */
export function readHead($: CheerioAPI): Entity {
  const entity: Entity = new Map();
  add(entity, "title", $("title").not("svg title").first().text().replace(/\s+/g, " ").trim());
  add(entity, "description", $('meta[name="description" i]').attr("content")?.trim() ?? "");
  add(entity, "author", $('meta[name="author" i]').attr("content")?.trim() ?? "");
  return entity;
}
