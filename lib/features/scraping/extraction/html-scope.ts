import type { CheerioAPI } from "cheerio";
import { listedThings, PRODUCT, rankTiers, subjectsOf, type Tier } from "./choose-subject";
import { convertText, convertValue, type PageConventions, type Scalar } from "./convert-value";
import { elementText } from "./element-text";
import { lazily } from "./lazily";
import { isA } from "./look-up";
import { numberText } from "./number-text";
import { isElement, type PageElement } from "./page-tree";
import { isNumeric, type Field } from "./plan";
import type { Match, Scope } from "./scope";
import { findMainHeading } from "./shown/main-heading";
import { ShownProduct, type PageFacts } from "./shown/shown-product";
import { readHead, readJsonLd, readMicrodata, readOpenGraph, type Entity } from "./structured-data";

function attributeOf({ attribs }: PageElement, attribute: string): string {
  const name = [attribute, attribute.toLowerCase()].find((spelling) => Object.hasOwn(attribs, spelling));
  return (name && attribs[name]?.trim()) ?? "";
}

function readElement(
  $: CheerioAPI,
  element: PageElement,
  field: Field,
  page: PageConventions,
): Scalar | null {
  const { attribute, type } = field;
  const { attribs, name } = element;
  if (attribute) return convertText(attributeOf(element, attribute), type, page);
  if (type === "html") return $(element).html();
  if (name === "meta") return convertValue(attribs.content?.trim() ?? "", type, page);
  if (isNumeric(type)) return convertText(numberText(element), type, page);
  const link = type === "url" ? (attribs.href ?? attribs.src)?.trim() : undefined;
  const isLink = type !== "url" || link !== undefined || /^https?:\/\/\S+$/.test(elementText(element));
  return isLink ? convertText(link ?? elementText(element), type, page) : null;
}

function selectorsWithin(
  $: CheerioAPI,
  parent: PageElement | undefined,
  conventions: PageConventions,
): Omit<Scope, "tiers"> {
  const toMatch = (element: PageElement): Match => ({
    read: (field) => readElement($, element, field, conventions),
    scope: () => ({
      ...selectorsWithin($, element, conventions),
      tiers: lazily(() => {
        const { items, loose } = readMicrodata(element.children);
        return [[loose], items].map((things) => ({ source: "microdata", things }));
      }),
    }),
  });
  return {
    conventions,
    selects: "selector",
    select(selector, all) {
      const itself = parent ? [parent] : [];
      const matches =
        selector === ":scope"
          ? itself
          : (parent ? $(parent).find(selector) : $.root().find(selector)).toArray();
      return matches
        .filter(isElement)
        .slice(0, all ? undefined : 1)
        .map(toMatch);
    },
  };
}

function declaredKind(tiers: Tier[], openGraph: Entity): PageFacts["declares"] {
  const declares = (kind: RegExp): boolean =>
    tiers.some(({ things }) => things.some((thing) => isA(thing, kind)));
  const graphType = String(openGraph.get("type") ?? "");
  if (declares(PRODUCT) || /product/i.test(graphType)) return "product";
  return declares(/article$|posting$|^recipe$/) ? "other" : "nothing";
}

/** A whole HTML or XML page. Each kind of reading is done when a field first needs it. */
export function htmlScope($: CheerioAPI, url: string | undefined, conventions: PageConventions): Scope {
  const nodes = $.root().children().toArray();
  const microdata = lazily(() => readMicrodata(nodes));
  const syntaxes = lazily((): Tier[] => [
    { source: "json-ld", things: readJsonLd($) },
    { source: "microdata", things: microdata().items },
  ]);
  const [openGraph, head] = [lazily(() => readOpenGraph($)), lazily(() => readHead($))];
  const addresses = lazily(() =>
    [url, $('link[rel="canonical"]').attr("href")].filter((one) => one !== undefined),
  );
  const titles = lazily(() =>
    [openGraph().get("name"), head().get("title")].map((values) => values?.[0]?.toString()),
  );
  const heading = lazily(() =>
    findMainHeading(
      nodes,
      titles().filter((title) => title !== undefined),
    ),
  );

  const tiers = lazily((): Tier[] => {
    const [[graphTitle, title], element] = [titles(), heading()];
    const names = { addresses: addresses(), graphTitle, title, heading: element && elementText(element) };
    return [...rankTiers(syntaxes(), openGraph(), names), { source: "meta", things: [head()] }];
  });
  const listed = lazily(() =>
    syntaxes()
      .map(({ source, things }) => {
        const entries = listedThings(things);
        return { source, things: entries.length > 0 ? entries : subjectsOf(things) };
      })
      .find(({ things }) => things.length > 0),
  );
  const strayOffers = lazily((): Tier[] => [
    ...syntaxes().map(({ source, things }) => ({
      source,
      things: things.filter((thing) => isA(thing, /offer$/)),
    })),
    { source: "microdata", things: [microdata().loose] },
  ]);
  const shown = lazily(
    () =>
      new ShownProduct({
        nodes,
        heading: heading(),
        addresses: addresses(),
        decimalMark: conventions.decimalMark,
        declares: declaredKind(tiers(), openGraph()),
      }),
  );
  return { ...selectorsWithin($, undefined, conventions), tiers, listed, page: { strayOffers, shown } };
}
