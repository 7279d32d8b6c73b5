import type { CheerioAPI } from "cheerio";
import { elementText, isElement, type PageElement, type PageNode } from "./element-text";
import { isRecord } from "./plan";

/** A thing the page describes, whichever syntax it used. Property names are in `keyOf` form. */
export type Entity = Map<string, Value[]>;
export type Value = Entity | string | number | boolean;

const MAX_JSON_DEPTH = 32;
const VALUE_ATTRIBUTES = ["content", "datetime", "value", "href", "src", "data"];

// Open Graph's names for what schema.org calls otherwise.
const GRAPH_NAMES = new Map(
  Object.entries({
    title: "name",
    priceamount: "price",
    imageurl: "image",
    publishedtime: "datepublished",
    modifiedtime: "datemodified",
    retaileritemid: "sku",
    tag: "keywords",
  }),
);

/** Lets `price_currency`, `priceCurrency` and `https://schema.org/priceCurrency` meet. */
export function keyOf(name: string): string {
  return name.replace(/^(https?:\/\/schema\.org\/|schema:)|[\s_:-]/g, "").toLowerCase();
}

function add(entity: Entity, name: string, value: Value): void {
  const values = entity.get(name);
  if (value === "") return;
  if (values) values.push(value);
  else entity.set(name, [value]);
}

function parseLeniently(source: string): unknown {
  // Pages wrap the JSON in comment marks, break lines inside its strings and leave trailing commas.
  const text = source.replace(/<!\[CDATA\[|\]\]>|[\n\r\t]/g, " ");
  const json = text.slice(text.search(/[{[]/), Math.max(text.lastIndexOf("}"), text.lastIndexOf("]")) + 1);
  for (const candidate of [json, json.replace(/,(?= *[}\]])/g, "")]) {
    try {
      return JSON.parse(candidate);
    } catch {
      continue;
    }
  }
  return null;
}

/** The top-level things in the page's JSON-LD. Nodes with one `@id` become one entity, which resolves references. */
export function readJsonLd($: CheerioAPI): Entity[] {
  const byId = new Map<unknown, Entity>();
  const decodeEntities = (text: string): string =>
    text.replace(/&(#\d+|#x[\da-f]+|[a-z]+);/gi, (reference) => $(`<i>${reference}</i>`).text());

  function convert(json: unknown, depth: number): Value[] {
    if (depth > MAX_JSON_DEPTH || json === null) return [];
    if (typeof json === "string") return [decodeEntities(json).trim()];
    if (Array.isArray(json)) return json.flatMap((item) => convert(item, depth + 1));
    if (!isRecord(json)) return [json as number | boolean];
    const wrapped = json["@graph"] ?? json["@value"] ?? json["@list"];
    if (wrapped !== undefined) return convert(wrapped, depth + 1);

    const entity: Entity = byId.get(json["@id"]) ?? new Map();
    if (json["@id"]) byId.set(json["@id"], entity);
    for (const [name, value] of Object.entries(json)) {
      const values = convert(value, depth + 1);
      if (!entity.has(keyOf(name))) for (const one of values) add(entity, keyOf(name), one);
    }
    return [entity];
  }

  const scripts = $('script[type^="application/ld+json" i]').toArray();
  const things = scripts.flatMap((script) => convert(parseLeniently($(script).text()), 0));
  return [...new Set(things)].filter((thing) => thing instanceof Map);
}

function propertyValue(element: PageElement): string {
  const attribute = VALUE_ATTRIBUTES.find((name) => name in element.attribs);
  return attribute ? (element.attribs[attribute] ?? "").trim() : elementText(element);
}

function gatherMicrodata(node: PageNode, owner: Entity, topLevel: Entity[]): void {
  if (!isElement(node)) return;
  const { itemscope, itemprop, itemtype } = node.attribs;
  const item: Entity | undefined = itemscope === undefined ? undefined : new Map();
  if (item) add(item, "@type", itemtype?.trim() ?? "");
  if (item && !itemprop) topLevel.push(item);
  for (const name of itemprop?.match(/\S+/g) ?? []) {
    add(owner, keyOf(name), item ?? propertyValue(node));
    // A linked name, as in <a itemprop="author" href>, is wanted for its text as often as for its address.
    if (node.name === "a" && !item) add(owner, `${keyOf(name)}@text`, elementText(node));
  }
  for (const child of node.children) gatherMicrodata(child, item ?? owner, topLevel);
}

/** The microdata items among `nodes`, and the properties there that belong to no item among them. */
export function readMicrodata(nodes: PageNode[]): { items: Entity[]; loose: Entity } {
  const found = { items: [], loose: new Map() };
  for (const node of nodes) gatherMicrodata(node, found.loose, found.items);
  return found;
}

export function readOpenGraph($: CheerioAPI): Entity {
  const entity: Entity = new Map();
  for (const { attribs } of $("meta[content]").toArray()) {
    const property = /^(?:og|product|article):(.+)/i.exec(attribs.property ?? attribs.name ?? "")?.[1];
    if (!property) continue;
    add(entity, GRAPH_NAMES.get(keyOf(property)) ?? keyOf(property), attribs.content?.trim() ?? "");
  }
  return entity;
}

/** What any page says of itself. Its title is no thing's name, as it often holds the site's too. */
export function readHead($: CheerioAPI): Entity {
  const entity: Entity = new Map();
  add(entity, "title", $("title").not("svg title").first().text().replace(/\s+/g, " ").trim());
  add(entity, "description", $('meta[name="description" i]').attr("content")?.trim() ?? "");
  return entity;
}
