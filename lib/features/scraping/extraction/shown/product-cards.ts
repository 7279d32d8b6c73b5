import { classWords } from "../class-words";
import { lineage, type PageElement } from "../page-tree";
import type { Amount } from "./find-amounts";
import type { MainContent } from "./main-content";

const MAX_CARD_DEPTH = 9;
const MAX_CARD_TEXT = 600;
const CARD_CLASS = /\b(?:product|item|card|tile|slide)s?\b/;

export function leadsAway({ name, attribs }: PageElement): boolean {
  return name === "a" && /^(?!#|javascript:|$)/i.test(attribs.href?.trim() ?? "");
}

/**
 * Finds the entries of product lists: siblings that look alike, each with a price of its own and usually a link. Gives
 * a test for whether an element is inside one, and so is about another product.
 */
export function findCards(content: MainContent, amounts: Amount[]): (element: PageElement) => boolean {
  const around = (elements: PageElement[]): Set<PageElement> =>
    new Set(elements.flatMap((element) => content.surroundings(element, MAX_CARD_DEPTH)));
  const priced = around(amounts.map(({ element }) => element));
  const linked = around(content.controls.filter(leadsAway));
  const titled = around([...content.spans.keys()].filter(({ name }) => /^(h[2-5]|img)$/.test(name)));

  const groups = new Map<unknown, Map<string, PageElement[]>>();
  for (const element of priced) {
    const span = content.spans.get(element);
    if (!span || span.end - span.start > MAX_CARD_TEXT || !(linked.has(element) || titled.has(element)))
      continue;
    const look = `${element.name} ${/\S+/.exec(element.attribs.class ?? "")?.[0].replace(/\d+/g, "")}`;
    const siblings = groups.get(element.parent) ?? new Map<string, PageElement[]>();
    if (!siblings.has(look)) groups.set(element.parent, siblings.set(look, []));
    siblings.get(look)?.push(element);
  }

  const looksLikeCard = (element: PageElement): boolean =>
    /^(li|article|a)$/.test(element.name) || CARD_CLASS.test(classWords(element));
  const isList = (alike: PageElement[]): boolean =>
    alike.filter((element) => looksLikeCard(element) || (linked.has(element) && titled.has(element)))
      .length >= 2;
  const cards = new Set(
    [...groups.values()].flatMap((siblings) => [...siblings.values()].filter(isList).flat()),
  );
  return (element) => lineage(element, 2 * MAX_CARD_DEPTH).some((ancestor) => cards.has(ancestor));
}
