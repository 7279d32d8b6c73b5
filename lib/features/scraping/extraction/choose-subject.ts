import { entitiesAt, isA, nameOf, typesOf } from "./look-up";
import { comparable } from "./shown/main-heading";
import type { Source } from "./sources";
import type { Entity } from "./structured-data";

export const PRODUCT = /^(product\w*|individualproduct|someproducts|vehicle|car)$/;
const RECIPE = /^recipe$/;
const OTHER_THING = /^(jobposting|\w*event|book|movie|course|\w*application)$/;
const ARTICLE = /^(\w*article|(?!job)\w*posting)$/;
const PAGE = /^(\w*page|itemlist)$/;
const PUBLISHER = /^(\w*organization|corporation|person|onlinestore)$/;
const FURNITURE = /^(website|breadcrumb\w*|sitenavigationelement|wp\w+|imageobject|searchaction|listitem)$/;

/** Things from one syntax that speak for the page together. A value counts only if they agree on it. */
export interface Tier {
  source: Source;
  things: Entity[];
}

/** How the page names itself outside its structured data. */
export interface PageNames {
  addresses: string[];
  graphTitle: string | undefined;
  heading: string | undefined;
  title: string | undefined;
}

function isSubject(thing: Entity): boolean {
  return [PRODUCT, RECIPE, OTHER_THING, ARTICLE].some((kind) => isA(thing, kind));
}

/** The top-level things, with what they say they are mainly about. */
function withMainEntities(topLevel: Entity[]): Entity[] {
  const things = new Set(topLevel);
  for (const thing of things) {
    for (const main of entitiesAt(thing, "mainentity")) things.add(main);
    const parts = [...entitiesAt(thing, "haspart"), ...entitiesAt(thing, "about")];
    for (const part of parts) if (isA(part, RECIPE)) things.add(part);
  }
  return [...things];
}

/** The things that the page could be about, leaving out what describes the site. */
export function subjectsOf(topLevel: Entity[]): Entity[] {
  const things = withMainEntities(topLevel);
  const subjects = things.filter(isSubject);
  if (subjects.length > 0) return subjects;
  return things.filter((thing) => ![PAGE, PUBLISHER, FURNITURE].some((kind) => isA(thing, kind)));
}

/** The entries of the page's lists, such as the products of a category page. */
export function listedThings(topLevel: Entity[]): Entity[] {
  return withMainEntities(topLevel)
    .filter((entity) => typesOf(entity).includes("itemlist"))
    .flatMap((list) => entitiesAt(list, "itemlistelement"))
    .map((entry) => entitiesAt(entry, "item")[0] ?? entry);
}

function comparableName(thing: Entity): string {
  return comparable(String(nameOf(thing) ?? ""));
}

/** Gives a measure of how clearly the page points at a thing as its own. Zero when it does not. */
function prominenceOn(page: PageNames, all: Entity[]): (thing: Entity) => number {
  const [base] = page.addresses;
  const plain = (address: unknown): string | undefined =>
    typeof address === "string" && !address.startsWith("#")
      ? URL.parse(address, base)?.href.replace(/^https?:|\/?(#.*)?$/g, "")
      : undefined;
  const addresses = new Set(page.addresses.flatMap((address) => plain(address) ?? []));
  const [graphTitle, heading, title] = [page.graphTitle, page.heading, page.title].map((text) =>
    comparable(text ?? ""),
  );
  const declaredMain = new Set(all.flatMap((thing) => entitiesAt(thing, "mainentity")));

  return (thing) => {
    const name = comparableName(thing);
    const likeness = (text = ""): number => {
      if (!name || !` ${text} `.includes(` ${name} `)) return 0;
      // "Lamp" is in "Ten ways to clean a lamp" too, so a name counts only where it leads or is most of the text.
      return text.startsWith(name) || name.length * 2 >= text.length ? (name.length / text.length) ** 2 : 0;
    };
    const links = [thing, ...entitiesAt(thing, "offers")].flatMap((holder) => holder.get("url") ?? []);
    const isHere = [...links, ...(thing.get("mainentityofpage") ?? [])].some((link) =>
      addresses.has(plain(link) ?? ""),
    );
    return (
      (declaredMain.has(thing) || thing.has("@main") ? 4 : 0) +
      (isHere ? 3 : 0) +
      3 * likeness(graphTitle) +
      3 * likeness(heading) +
      likeness(title)
    );
  };
}

/**
 * Among related products, only the one that the page points at speaks for it. If it points at none of several, it is a
 * listing, and no one entry's price is the page's.
 */
function chooseAmong(candidates: Tier[], prominence: (thing: Entity) => number): Tier[] {
  const scores = new Map(
    candidates.flatMap(({ things }) => things).map((thing) => [thing, prominence(thing)]),
  );
  const highest = (things: Entity[]): Entity[] => {
    const top = things.reduce((most, thing) => Math.max(most, scores.get(thing) ?? 0), 0);
    return things.filter((thing) => scores.get(thing) === top);
  };
  const names = new Set(highest([...scores.keys()]).map(comparableName));
  return candidates.map(({ source, things }) => {
    // Another syntax may describe the same thing under a slightly different name, or under none.
    const isSame = (thing: Entity): boolean =>
      names.has(comparableName(thing)) ||
      (things.length === 1 && (!nameOf(thing) || (scores.get(thing) ?? 0) >= 3));
    const chosen = highest(things.filter(isSame));
    const groups = chosen.filter((thing) => thing.has("hasvariant"));
    const speakers = groups.length > 0 ? groups : chosen;
    return { source, things: new Set(speakers.map(comparableName).filter(Boolean)).size > 1 ? [] : speakers };
  });
}

/** Encyclopedias put an article's title in `name` and a summary in `headline`. The page's own title settles which. */
function settleTitle(article: Entity, page: PageNames): void {
  const titles = [page.heading, page.graphTitle, page.title].map((text) => comparable(text ?? ""));
  const [name, headline] = ["name", "headline"].map((key) => comparable(String(article.get(key)?.[0] ?? "")));
  if (!name || !headline || article.has("title") || titles.some((title) => title.includes(headline))) return;
  if (titles.some((title) => title.startsWith(name))) article.set("title", article.get("name") ?? []);
}

/** Where to look for a field, best first: the page's main thing, the article about it, then what describes the page. */
export function rankTiers(syntaxes: Tier[], openGraph: Entity, page: PageNames): Tier[] {
  const all = syntaxes.flatMap(({ things }) => things);
  const prominence = prominenceOn(page, all);
  const subjects = new Set(subjectsOf(all));
  const candidates = syntaxes.map(({ source, things }) => ({ source, things: withMainEntities(things) }));
  const only = (tiers: Tier[], keep: (thing: Entity) => boolean): Tier[] =>
    tiers.map(({ source, things }) => ({ source, things: things.filter(keep) }));
  const choose = (keep: (thing: Entity) => boolean): Tier[] =>
    chooseAmong(
      only(candidates, (thing) => subjects.has(thing) && keep(thing)),
      prominence,
    );

  const isGoods = (thing: Entity): boolean => isA(thing, PRODUCT) || isA(thing, RECIPE);
  const articles = choose((thing) => isA(thing, ARTICLE) && !isGoods(thing));
  const writings = articles.flatMap(({ things }) => things);
  for (const article of writings) settleTitle(article, page);
  // An event or a book that an article merely mentions does not take the page over.
  const isAboutArticle = writings.some((article) => prominence(article) > 0);
  const isMentioned = (thing: Entity): boolean => isAboutArticle && prominence(thing) === 0;
  const hasGoods = [...subjects].some(isGoods);
  const main = choose(
    (thing) =>
      isGoods(thing) || (!isA(thing, ARTICLE) && (hasGoods ? prominence(thing) >= 3 : !isMentioned(thing))),
  );

  const pages = only(syntaxes, (thing) => isA(thing, PAGE));
  // An organisation is the subject only of a page that describes nothing else; elsewhere it is the publisher.
  const isBare = subjects.size === 0 && !all.some((thing) => isA(thing, PAGE)) && !page.graphTitle;
  const publishers = only(syntaxes, (thing) => isA(thing, PUBLISHER) && (isBare || prominence(thing) >= 3));
  const graph: Tier = { source: "open-graph", things: [openGraph] };
  return [...main, ...articles, graph, ...pages, ...publishers].filter(({ things }) => things.length > 0);
}
