import { classWords } from "../class-words";
import { elementText } from "../element-text";
import { isElement, lineage, type PageElement } from "../page-tree";
import type { MainContent } from "./main-content";
import * as words from "./vocabulary";

const MAX_NOTICE_LENGTH = 70;
/** Longer than this, unmarked text is a sentence that merely mentions stock. */
const MAX_UNMARKED_LENGTH = 40;
const MAX_NOTICE_DISTANCE = 3000;
/** A notice that its markup does not call one has to be closer to the heading. */
const MAX_UNMARKED_DISTANCE = 1000;
const MAX_BARE_LABEL_LENGTH = 30;
const MAX_BUTTON_DISTANCE = 8000;

export type Availability = "InStock" | "OutOfStock" | "PreOrder";

export interface BuyButton {
  isEnabled: boolean;
  /** Disabled, but still labelled for buying, as it is until a size is chosen. */
  isWaiting: boolean;
  isPreOrder: boolean;
}

type IsElsewhere = (element: PageElement) => boolean;

function labelOf(control: PageElement, content: MainContent): string {
  const { value, alt, title, type, "aria-label": ariaLabel } = control.attribs;
  const span = content.spans.get(control);
  if (type === "hidden" || !span || span.end - span.start > MAX_NOTICE_LENGTH) return "";
  const picture = control.children.find(isElement)?.attribs.alt;
  return (
    elementText(control) || (control.name === "input" && value) || ariaLabel || alt || picture || title || ""
  );
}

/** Tells a buy button in any language, by where its form goes. */
function submitsToBasket(control: PageElement): boolean {
  const { type = control.name === "button" ? "submit" : "" } = control.attribs;
  const form = /^(submit|image)$/i.test(type)
    ? lineage(control, 8).find(({ name }) => name === "form")
    : undefined;
  return /(?:cart|basket)\W?add|add\W?(?:to\W?)?(?:cart|basket)/i.test(
    form?.attribs.action?.slice(0, 300) ?? "",
  );
}

/** The controls that put the page's own product in the basket. */
export function findBuyButtons(content: MainContent, isElsewhere: IsElsewhere): BuyButton[] {
  // Scripts make a button of any element, so one that says no more than "Add to cart" counts too.
  const labelled = content.runs.filter(
    ({ text, parent }) =>
      text.length <= MAX_BARE_LABEL_LENGTH &&
      /^(div|span)$/.test(parent.name) &&
      content.distanceOf(parent) <= MAX_UNMARKED_DISTANCE &&
      words.BUY_ACTION.exec(text)?.[0].length === text.length,
  );
  return [...new Set([...content.controls, ...labelled.map(({ parent }) => parent)])].flatMap((control) => {
    if (content.distanceOf(control) > MAX_BUTTON_DISTANCE || control.attribs.type === "hidden") return [];
    const [label, names] = [labelOf(control, content).slice(0, MAX_NOTICE_LENGTH), classWords(control)];
    const isPreOrder = control.name !== "a" && words.PRE_ORDER.test(label);
    const buys =
      isPreOrder || words.BUY_ACTION.test(label) || words.BUY_CLASS.test(names) || submitsToBasket(control);
    if (!buys || isElsewhere(control) || /wish|favou?rite|compare/i.test(label || names)) return [];
    const isRefusal = words.OUT_OF_STOCK.test(label) || words.CONDITION.test(label);
    const isDisabled = lineage(control, 3).some(
      ({ attribs }) =>
        "disabled" in attribs ||
        attribs["aria-disabled"] === "true" ||
        /(?:^|[\s-])disabled(?:\s|$)/.test(attribs.class ?? ""),
    );
    return [{ isEnabled: !isDisabled && !isRefusal, isWaiting: isDisabled && !isRefusal, isPreOrder }];
  });
}

/** Reads words such as "Only 3 left" or "Ausverkauft". "Not in stock" holds "in stock", so that is tried last. */
export function availabilityIn(text: string): Availability | undefined {
  if (text.length > MAX_NOTICE_LENGTH) return undefined;
  if (words.OUT_OF_STOCK.test(text)) return /^if\b/i.test(text) ? undefined : "OutOfStock";
  if (words.CONDITION.test(text) || /back in stock/i.test(text)) return undefined;
  if (words.PRE_ORDER.test(text)) return "PreOrder";
  return words.IN_STOCK.test(text.slice(0, MAX_UNMARKED_LENGTH)) ? "InStock" : undefined;
}

/** What the notices near the heading and the buy buttons say, where they agree. */
export function chooseAvailability(
  content: MainContent,
  buttons: BuyButton[],
  isElsewhere: IsElsewhere,
): Availability | undefined {
  const notices = content.runs.flatMap(({ text, parent }) => {
    const says = content.distanceOf(parent) <= MAX_NOTICE_DISTANCE && availabilityIn(text);
    if (!says || parent === content.heading || isElsewhere(parent)) return [];
    const near = content.surroundings(parent, 3);
    const names = near.map(classWords).join(" ");
    // One size or one branch being out of stock says nothing about the product.
    if (words.VARIANT_CLASS.test(names) || near.some(({ name }) => name === "label")) return [];
    const isMarked = words.STOCK_CLASS.test(names);
    return isMarked ||
      (text.length <= MAX_UNMARKED_LENGTH && content.distanceOf(parent) <= MAX_UNMARKED_DISTANCE)
      ? [{ says, isMarked }]
      : [];
  });
  const marked = notices.filter(({ isMarked }) => isMarked);
  const said = new Set((marked.length > 0 ? marked : notices).map(({ says }) => says));
  const button = buttons.find(({ isEnabled }) => isEnabled);
  if (button?.isPreOrder) return "PreOrder";
  // Themes often leave a "Sold out" badge in the markup for a style sheet to hide, so a working button outweighs it.
  if (said.size === 1 && (!button || marked.length > 0)) return [...said][0];
  if (button) return "InStock";
  const hasChoice = (): boolean =>
    [...content.spans.keys()].some((element) => /\b(size|swatch|variant)/.test(classWords(element)));
  return said.size === 0 && buttons.some(({ isWaiting }) => isWaiting) && hasChoice() ? "InStock" : undefined;
}
