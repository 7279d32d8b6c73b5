import { classWords } from "../class-words";
import { CURRENCY } from "../currencies";
import { numberText } from "../number-text";
import { lineage, type PageElement } from "../page-tree";
import { readNumber, type DecimalMark } from "../read-number";
import type { MainContent } from "./main-content";
import { PRICE_CLASS } from "./vocabulary";

/** An amount in a longer text is part of a sentence, not a price tag. */
const MAX_TAG_LENGTH = 80;
/** How many elements deep a price tag may nest its sign, units and cents. */
const MAX_TAG_DEPTH = 4;
/** The amounts of a page are weighed only this far from its heading, which bounds the work on a very long page. */
const MAX_DISTANCE = 20_000;

const DIGITS = String.raw`(?:\d{1,3}(?:[ '’]\d{3}(?!\d))+|\d+)(?: ?[.,] ?\d\d(?![\d%])|[.,]\d+)*`;
const CENTS = "(?:[.,]? ?[⁰¹²³⁴-⁹]{2}|[.,][-–]+)?";
const AMOUNT = new RegExp(
  `${CURRENCY} ?${DIGITS}${CENTS}|(?<![\\d.,])${DIGITS}(?: ?\\p{Sc} ?[⁰¹²³⁴-⁹]{2}|€\\d\\d(?![\\d€])|${CENTS} ?${CURRENCY}|[,:][-–])`,
  "gu",
);
const BARE_AMOUNT = new RegExp(`^${DIGITS}${CENTS}$`, "u");
const RANGE_START = /(?<![\d.,])(\d[\d.,]*) ?[^\d\s–-]{0,4} ?(?:[-–—~]|to|bis|à) ?$/;
const RANGE_END = /^ ?(?:[-–—~]|to|bis|à) ?[^\d\s]{0,3} ?(\d[\d.,]*)(?![\d.,]* ?%)/;

export interface Amount {
  value: number;
  /** The smallest element that holds all of it. */
  element: PageElement;
  /** The text on either side of it within that element. */
  before: string;
  after: string;
  hasCurrency: boolean;
  isInRange: boolean;
}

/** In a price, a lone mark before exactly three digits groups thousands, whatever the page's language. */
function readAmount(written: string, pageMark: DecimalMark | undefined): number | null {
  const text = written.replace(/ ?([.,]) ?(?=\d)/g, "$1").replace(/[.,:][-–]+/, "");
  const grouping = /(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?![\d.,]?\d)/.exec(text)?.[1];
  const hasThreeDecimals = /KWD|BHD|OMR|JOD|TND/.test(text);
  if (!grouping || hasThreeDecimals) return readNumber(text, hasThreeDecimals ? "." : pageMark);
  return readNumber(text.replace(grouping === "." ? /(?<=\d)\./ : /(?<=\d),/, ""), pageMark);
}

function amountsIn(element: PageElement, pageMark: DecimalMark | undefined): Amount[] {
  const text = numberText(element).replace(/[０-９，．]/g, (wide) => wide.normalize("NFKC"));
  const matches = [...text.matchAll(AMOUNT)];
  const isBare = matches.length === 0 && BARE_AMOUNT.test(text) && PRICE_CLASS.test(classWords(element));
  const found = isBare ? [{ 0: text, index: 0 }] : matches;
  return found.flatMap(({ 0: written, index }) => {
    const value = readAmount(written, pageMark);
    const [before, after] = [text.slice(0, index), text.slice(index + written.length)];
    const [low, high] = [RANGE_START.exec(before), RANGE_END.exec(after)].map((end) =>
      readAmount(end?.[1] ?? "", pageMark),
    );
    const isInRange = value !== null && ((low ?? Infinity) < value || (high ?? 0) > value);
    // Digits that run on into another element's may be two prices, or one written in pieces.
    const runsOn = /\d \| $/.test(before) || /^ \| \d/.test(after);
    return value && !runsOn ? [{ value, element, before, after, hasCurrency: !isBare, isInRange }] : [];
  });
}

/** Whether `part` is what `whole` looks like without its currency, its cents or its units. */
function isPartOf(part: Amount, whole: Amount): boolean {
  if (part.value === whole.value) return !part.hasCurrency && whole.hasCurrency;
  if (part.hasCurrency && part.value === Math.floor(whole.value)) return true;
  const digits = whole.value.toFixed(2).replace(".", "");
  return digits.includes(String(part.value)) && whole.element !== part.element;
}

/** Every amount of money that the main content shows as a price tag, in the order of the page. */
export function findAmounts(content: MainContent, pageMark: DecimalMark | undefined): Amount[] {
  const lengthOf = (element: PageElement): number => {
    const span = content.spans.get(element);
    return span ? span.end - span.start : Infinity;
  };
  const tags = new Set<PageElement>();
  for (const { text, parent } of content.runs) {
    if (text.length > MAX_TAG_LENGTH || !/[\d０-９]/.test(text) || content.distanceOf(parent) > MAX_DISTANCE)
      continue;
    for (const element of lineage(parent, MAX_TAG_DEPTH))
      if (lengthOf(element) <= MAX_TAG_LENGTH && !content.holdsHeading(element)) tags.add(element);
  }

  // Inner elements first. An outer one adds only what its parts did not show, such as units with their cents.
  const within = new Map<PageElement, Amount[]>();
  const kept = new Set<Amount>();
  for (const element of [...content.spans.keys()].filter((one) => tags.has(one)).reverse()) {
    const inner = (within.get(element) ?? []).filter((amount) => kept.has(amount));
    const own = amountsIn(element, pageMark);
    for (const amount of own) {
      const same = inner.filter(
        (part) => part.value === amount.value && part.hasCurrency >= amount.hasCurrency,
      );
      for (const part of same) part.isInRange ||= amount.isInRange;
      if (same.length > 0) continue;
      const stillShown = (part: Amount): boolean =>
        part.value !== amount.value && own.some(({ value }) => value === part.value);
      for (const part of inner) if (isPartOf(part, amount) && !stillShown(part)) kept.delete(part);
      kept.add(amount);
      inner.push(amount);
    }
    const [, parent] = lineage(element, 2);
    if (parent && tags.has(parent)) within.set(parent, [...(within.get(parent) ?? []), ...inner]);
  }
  const startOf = ({ element }: Amount): number => content.spans.get(element)?.start ?? 0;
  return [...kept].sort((left, right) => startOf(left) - startOf(right));
}
