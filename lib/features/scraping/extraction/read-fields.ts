import { load, type Cheerio, type CheerioAPI } from "cheerio";
import { MAX_PAGE_BYTES } from "../limits/page-size";
import { convertText, convertValue, type PageConventions, type Scalar } from "./convert-value";
import { elementText, isElement, type PageElement, type PageNode } from "./element-text";
import { listedThings, lookUp, rankSources, subjectsOf, typesOf } from "./look-up";
import { readPlan, type Field } from "./plan";
import { decimalMarkOf } from "./read-number";
import { keyOf, readHead, readJsonLd, readMicrodata, readOpenGraph, type Entity } from "./structured-data";

export type Extracted = Record<string, unknown>;

export interface ExtractionTask {
  html: string;
  /** What relative links resolve against. */
  url?: string;
  extract: Record<string, unknown>;
}

/** What a record's fields are read from: elements for selectors, entities for names. */
interface Scope {
  within: Cheerio<PageNode>;
  sources: () => Entity[][];
  /** Things that a list of records may mean when no property has its name. */
  things: () => Entity[];
}

const GENERAL_LIST_NAMES = new Set(["items", "results", "records", "entries", "list"]);
const BYTES_PER_VALUE = 8;

function lazily<Result>(compute: () => Result): () => Result {
  let known: Result | undefined;
  return () => (known ??= compute());
}

class FieldReader {
  private size = 0;
  private readonly page: PageConventions;

  constructor(
    private readonly $: CheerioAPI,
    private readonly url: string | undefined,
  ) {
    const base = $("base[href]").attr("href");
    const language = $("html").attr("lang") ?? $('meta[property="og:locale"]').attr("content");
    this.page = {
      baseUrl: (base && URL.parse(base, url)?.href) || url,
      decimalMark: decimalMarkOf(language),
    };
  }

  readPage(fields: Field[]): Extracted {
    const { $ } = this;
    const syntaxes = lazily(() => [readJsonLd($), readMicrodata($.root().children().toArray()).items]);
    const urls = [this.url, $('link[rel="canonical"]').attr("href")].filter((url) => url !== undefined);
    const listed = (things: Entity[]): Entity[] => {
      const entries = listedThings(things);
      return entries.length > 0 ? entries : subjectsOf(things);
    };
    return this.readRecord(fields, {
      within: $.root(),
      sources: lazily(() => [...rankSources(syntaxes(), readOpenGraph($), urls), [readHead($)]]),
      things: lazily(
        () =>
          syntaxes()
            .map(listed)
            .find((things) => things.length > 0) ?? [],
      ),
    });
  }

  private readRecord(fields: Field[], scope: Scope): Extracted {
    const entries = fields.map((field) => {
      const values = field.selector
        ? this.bySelector(field, field.selector, scope)
        : this.byName(field, scope);
      this.spend(field.name);
      return [field.name, field.list && values.length > 0 ? values : (values[0] ?? null)];
    });
    return Object.fromEntries(entries) as Extracted;
  }

  private bySelector(field: Field, selector: string, scope: Scope): unknown[] {
    const matches = (selector === ":scope" ? scope.within : scope.within.find(selector))
      .toArray()
      .filter(isElement);
    return matches.slice(0, field.list ? undefined : 1).map((element) => {
      if (!field.fields) return this.spend(this.readElement(element, field));
      const sources = lazily(() => {
        const { items, loose } = readMicrodata(element.children);
        return [[loose], items];
      });
      return this.readRecord(field.fields, { within: this.$(element), sources, things: () => [] });
    });
  }

  private readElement(element: PageElement, { attribute, type }: Field): Scalar | null {
    const { attribs, name } = element;
    if (attribute) return convertText(this.attributeOf(element, attribute), type, this.page);
    if (type === "html") return this.$(element).html();
    if (name === "meta") return convertValue(attribs.content?.trim() ?? "", type, this.page);
    const link = type === "url" ? (attribs.href ?? attribs.src)?.trim() : undefined;
    const isLink = type !== "url" || link !== undefined || /^https?:\/\/\S+$/.test(elementText(element));
    return isLink ? convertText(link ?? elementText(element), type, this.page) : null;
  }

  private attributeOf({ attribs }: PageElement, attribute: string): string {
    const name = [attribute, attribute.toLowerCase()].find((spelling) => Object.hasOwn(attribs, spelling));
    return (name && attribs[name]?.trim()) ?? "";
  }

  private byName(field: Field, scope: Scope): unknown[] {
    const { fields } = field;
    if (!fields) return this.valuesByName(field, scope).map((value) => this.spend(value));
    const entities = this.entitiesByName(field, scope);
    // A record that names nothing in the page's data just groups its fields.
    if (!field.list && entities.length !== 1)
      return [this.readRecord(fields, { ...scope, things: () => [] })];
    return entities.map((entity) =>
      this.readRecord(fields, { within: scope.within, sources: () => [[entity]], things: () => [] }),
    );
  }

  private valuesByName({ name, type, list }: Field, scope: Scope): Scalar[] {
    const preferText = type === "string" && !/url|image|link|sameas/.test(keyOf(name));
    for (const source of scope.sources()) {
      const claims = source
        .flatMap((entity) => lookUp(entity, name, preferText))
        .map((values) =>
          values.map((value) => convertValue(value, type, this.page)).filter((value) => value !== null),
        )
        .filter((values) => values.length > 0);
      const distinct = [...new Set(list ? claims.flat() : claims.flatMap((values) => values.slice(0, 1)))];
      if (list ? distinct.length > 0 : distinct.length === 1) return distinct;
    }
    return [];
  }

  private entitiesByName({ name, list }: Field, scope: Scope): Entity[] {
    for (const source of scope.sources()) {
      const values = source.flatMap((entity) => lookUp(entity, name, false).flat());
      const entities = values.filter((value) => value instanceof Map);
      if (entities.length > 0) return entities;
    }
    const key = keyOf(name);
    const singular = key.replace(/s$/, "");
    const isMeant = (thing: Entity): boolean =>
      typesOf(thing).some((type) => type.includes(singular) || (list && type === "listitem"));
    return scope.things().filter((thing) => GENERAL_LIST_NAMES.has(key) || isMeant(thing));
  }

  /** Nested matches each repeat their text, so a result can be far larger than its page. */
  private spend<Given extends Scalar | null>(value: Given): Given {
    this.size += BYTES_PER_VALUE + (typeof value === "string" ? value.length : 0);
    if (this.size > MAX_PAGE_BYTES) throw new RangeError("the extracted data is too large");
    return value;
  }
}

/** Fills `extract` from a page. A `RangeError` means that the page nests too deeply or the result is too large. */
export function readFields({ html, url, extract }: ExtractionTask): Extracted {
  const head = html.slice(0, 1000);
  const isXml = /^\s*<\?xml/.test(head) && !/<(!doctype )?html/i.test(head);
  return new FieldReader(load(html, { xml: isXml }), url).readPage(readPlan(extract));
}
