import { anyWord, classWords } from "./class-words";
import { HAS_CURRENCY } from "./currencies";
import { raiseDigits } from "./element-text";
import { drawnChildren, isElement, isUnseen, startsLine, type PageElement, type PageNode } from "./page-tree";

const STRUCK_TAGS = new Set(["del", "s", "strike"]);
const STRUCK_WORDS = anyWord(
  "strike\\w* line_through crossed\\w* (?:old|was)_price price_(?:old|was) compare_at",
);
const CENTS_WORDS = anyWord("cents? centavos decimals? fraction\\w* pence pennies sup superscript");

/** One run of text, with what its place in the markup says about it. */
interface Piece {
  text: string;
  isStruck: boolean;
  looksLikeCents: boolean;
}

/** Whether the element holds a price that no longer applies. */
export function isStruck(element: PageElement): boolean {
  return (
    STRUCK_TAGS.has(element.name) ||
    element.attribs.style?.includes("line-through") === true ||
    STRUCK_WORDS.test(classWords(element))
  );
}

function gather(parent: PageNode, around: Omit<Piece, "text">, pieces: Piece[]): void {
  for (const node of drawnChildren(parent)) {
    if (node.nodeType === 3) {
      // Frameworks split one text with empty comments, which leaves it one run.
      const last = node.prev?.nodeType === 8 && node.prev.prev?.nodeType === 3 ? pieces.at(-1) : undefined;
      if (last) last.text += node.data;
      else pieces.push({ ...around, text: node.data });
    } else if (!isElement(node)) gather(node, around, pieces);
    else if (!isUnseen(node)) {
      const within = {
        isStruck: around.isStruck || isStruck(node),
        looksLikeCents: node.name === "sup" || CENTS_WORDS.test(classWords(node)),
      };
      if (startsLine(node)) pieces.push({ ...around, text: " " });
      gather(node, within, pieces);
      if (startsLine(node)) pieces.push({ ...around, text: " " });
    }
  }
}

/** What to write for `piece`, given the end of the text before it. */
function continuation(before: string, piece: Piece, hasCurrency: boolean): string {
  const { text, looksLikeCents } = piece;
  const isTwoDigits = /^\s*\d\d(?![\d.,]?\d|\s*%)/.test(text);
  const followsWholeNumber =
    /\d[.,]?\s?\p{Sc}?\s?$/u.test(before) && !/[.,]\d\d?\s?\p{Sc}?\s?$/u.test(before);
  const touches = /\d$/.test(before) && /^\d/.test(text);
  if (isTwoDigits && followsWholeNumber && (looksLikeCents || (touches && hasCurrency)))
    return text.trimStart().replace(/\d\d/, raiseDigits);
  if (looksLikeCents && /^\d+$/.test(text) && /[\p{L}]$/u.test(before)) return raiseDigits(text);
  // A counter may give each digit an element. Any other digits that meet across elements are two numbers.
  return touches && !/^\d$/.test(text) ? ` | ${text}` : text;
}

/**
 * An element's text for reading a number from. Cents in an element of their own come out raised, as in "$229⁹⁹", and a
 * struck-out price is left out when another stands beside it.
 */
export function numberText(element: PageElement): string {
  const all: Piece[] = [];
  gather(element, { isStruck: false, looksLikeCents: false }, all);
  const hasCurrentNumber = all.some(
    (piece) => !piece.isStruck && /^[^%]*\d[^%]*$/.test(piece.text.slice(0, 200)),
  );
  const pieces = hasCurrentNumber
    ? all.map((piece) => (piece.isStruck ? { ...piece, text: " " } : piece))
    : all;
  const hasCurrency = pieces.some(({ text }) => HAS_CURRENCY.test(text));
  let text = "";
  let end = "";
  for (const piece of pieces) {
    const next = continuation(end, piece, hasCurrency).replace(/\s+/g, " ");
    text += next;
    end = (end + next).replace(/ +/g, " ").slice(-8);
  }
  return text.replace(/ +/g, " ").trim();
}
