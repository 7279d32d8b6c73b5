import { classWords } from "../class-words";
import { isStruck } from "../number-text";
import { lineage, type PageElement } from "../page-tree";
import type { Amount } from "./find-amounts";
import type { MainContent } from "./main-content";
import { leadsAway } from "./product-cards";
import * as words from "./vocabulary";

/** A label belongs to an amount only if the two share an element with no more text than this. */
const MAX_LABELLED_LENGTH = 90;
const MIN_SCORE = 3.5;
/** Two different amounts whose scores are closer than this leave the price in doubt. */
const MIN_LEAD = 0.6;

/** `other` is a saving, a delivery charge, an instalment or another product's price. */
type Kind = "price" | "before tax" | "former" | "other";

interface Weighed {
  amount: Amount;
  kind: Kind;
  score: number;
}

/** The words on either side of an amount, from its own element or else from its row. */
function labelsOf({ element, before, after }: Amount, content: MainContent): [before: string, after: string] {
  const own = content.spans.get(element) ?? { start: 0, end: 0 };
  const row =
    content
      .surroundings(element, 4)
      .map((around) => content.spans.get(around) ?? own)
      .findLast(({ start, end }) => end - start <= MAX_LABELLED_LENGTH) ?? own;
  const earlier = content
    .runsFrom(own.start, -2)
    .filter(
      ({ text, position }) =>
        position >= row.start || (/[:：]$/.test(text) && position + text.length === own.start),
    );
  // What follows in an element of its own is usually a separate note, such as "Delivery from $5".
  const later = content
    .runsFrom(own.end, 1)
    .filter(
      ({ text, parent, position }) =>
        position < row.end && (parent === element.parent || /^\/|^per /.test(text)),
    );
  return [
    [...earlier.map(({ text }) => text), before].join(" ").trimEnd(),
    [after, ...later.map(({ text }) => text)].join(" ").trimStart(),
  ];
}

/** The names of the amount's own elements. One that also holds other amounts says nothing about this one. */
function ownNames(amount: Amount, content: MainContent, valuesIn: Map<PageElement, Set<number>>): string {
  return content
    .surroundings(amount.element, 4)
    .filter((element) => element === amount.element || valuesIn.get(element)?.size === 1)
    .map(classWords)
    .join(" ");
}

/** What an amount is, going by its markup and the words around it. */
function kindOf(amount: Amount, content: MainContent, names: string): Kind {
  const { element } = amount;
  const [before, after] = labelsOf(amount, content);
  const near = content.surroundings(element, 4);
  const isCrossedOut = near.some((around, depth) => isStruck(around) && (depth < 2 || around.name === "del"));
  if (isCrossedOut || words.FORMER_PRICE_CLASS.test(names)) return "former";
  const isOther =
    lineage(element, 8).some(leadsAway) ||
    words.OTHER_AMOUNT_CLASS.test(names) ||
    words.OTHER_AMOUNT_BEFORE.test(before) ||
    words.OTHER_AMOUNT_AFTER.test(after);
  if (isOther) return "other";
  return words.BEFORE_TAX.test(`${names} ${/\D{0,16}$/.exec(before)?.[0]} ${/^\D{0,16}/.exec(after)?.[0]}`)
    ? "before tax"
    : "price";
}

function weigh(amount: Amount, content: MainContent, names: string): number {
  const { element } = amount;
  const [before] = labelsOf(amount, content);
  const near = content.surroundings(element, 4);
  const isNamedPrice = near.some((around) => words.PRICE_CLASS.test(classWords(around)));
  const isLabelled = words.PRICE_LABEL.test(before.slice(-25));
  const isCurrent = words.CURRENT_PRICE_CLASS.test(names) || near.some(({ name }) => name === "ins");
  const otherWords = (amount.before + amount.after).replace(/\P{L}/gu, "").length;
  return (
    5 / (1 + content.distanceOf(element) / 400) +
    (isNamedPrice ? 2.5 : 0) +
    (isLabelled ? 1.5 : 0) +
    (isCurrent ? 1 : 0) +
    (near.slice(0, 2).some(({ name }) => /^(strong|b|h[2-4])$/.test(name)) ? 0.4 : 0) -
    (words.USUAL_PRICE_CLASS.test(names) ? 0.8 : 0) -
    (amount.hasCurrency ? 0 : 1.5) -
    (otherWords > 12 && !isLabelled ? 2 : 0)
  );
}

function weighAll(amounts: Amount[], content: MainContent): Weighed[] {
  const valuesIn = new Map<PageElement, Set<number>>();
  for (const { element, value } of amounts)
    for (const around of lineage(element, 4))
      valuesIn.set(around, (valuesIn.get(around) ?? new Set()).add(value));
  return amounts.map((amount) => {
    const names = ownNames(amount, content, valuesIn);
    return { amount, kind: kindOf(amount, content, names), score: weigh(amount, content, names) };
  });
}

/** Each different value once, with its best score and a little more for being repeated, best first. */
function rank(candidates: Weighed[]): Weighed[] {
  const byValue = new Map<number, { best: Weighed; count: number }>();
  for (const candidate of candidates) {
    const { best = candidate, count = 0 } = byValue.get(candidate.amount.value) ?? {};
    byValue.set(candidate.amount.value, {
      best: candidate.score > best.score ? candidate : best,
      count: count + 1,
    });
  }
  return [...byValue.values()]
    .map(({ best, count }) => ({ ...best, score: best.score + (count > 1 ? 0.5 : 0) }))
    .sort((left, right) => right.score - left.score);
}

function areNeighbours(one: Amount, other: Amount, content: MainContent): boolean {
  const [start = 0, otherStart = 0] = [one, other].map(({ element }) => content.spans.get(element)?.start);
  return Math.abs(start - otherStart) <= MAX_LABELLED_LENGTH;
}

/** Of two prices side by side, the lower one, if a percentage beside them is the reduction from the other. */
function reducedOf(pair: [Amount, Amount], content: MainContent): Amount | undefined {
  const [low, high] = pair[0].value < pair[1].value ? pair : [pair[1], pair[0]];
  if (!areNeighbours(low, high, content)) return undefined;
  const lowStart = content.spans.get(low.element)?.start ?? 0;
  const reduction = 100 * (1 - low.value / high.value);
  const nearby = [...content.runsFrom(lowStart, -4), ...content.runsFrom(lowStart, 6)];
  const isStated = nearby.some(({ text }) => Math.abs(Number(/(\d\d?) ?%/.exec(text)?.[1]) - reduction) <= 1);
  return isStated ? low : undefined;
}

/**
 * The amount that the page presents as its product's price: near the heading, named or labelled as a price, and ahead
 * of every other. Undefined for a range, or when two amounts are about as likely.
 */
export function choosePrice(amounts: Amount[], content: MainContent): Amount | undefined {
  const weighed = weighAll(amounts, content);
  // A price before tax counts only in a shop that shows no other beside it.
  const isAlone = ({ amount }: Weighed): boolean =>
    !weighed.some(
      (other) =>
        other.amount.value > amount.value &&
        /price|former/.test(other.kind) &&
        areNeighbours(other.amount, amount, content),
    );
  const [first, second] = rank(
    weighed.filter((one) => one.kind === "price" || (one.kind === "before tax" && isAlone(one))),
  );
  if (!first || first.score < MIN_SCORE || first.amount.isInRange) return undefined;
  // The price that replaced a former one stands beside it. If the best candidate does not, that price was missed.
  const [former] = rank(weighed.filter(({ kind }) => kind === "former"));
  const standsBeside = ({ amount }: Weighed): boolean =>
    amount.value === first.amount.value &&
    former !== undefined &&
    areNeighbours(amount, former.amount, content);
  if (former && former.score > first.score && !weighed.some(standsBeside)) return undefined;
  if (!second) return first.amount;
  const reduced = reducedOf([first.amount, second.amount], content);
  return reduced ?? (first.score - second.score < MIN_LEAD ? undefined : first.amount);
}
