import { convertText, type PageConventions, type Scalar } from "../extraction/convert-value";
import { isNumeric, isRecord, type ValueType } from "../extraction/plan";
import { readNumber } from "../extraction/read-number";

const NUMBER = /\d{1,3}(?:[ \u00a0\u202f'’]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,]\d+)*/g;
const LINK = /https?:\/\/[^\s<>"]+/g;
/** Scripts that put spaces between words, where a match has to begin and end with a whole word. */
const WORD_CHARACTER = /[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\d]/u;

function comparable(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[‐-―]/g, "-")
    .replace(/\s+/g, " ")
    .trim();
}

/** The text that the model was sent, which every value it gives has to be found in. */
export class PageEvidence {
  private readonly text: string;
  private readonly numbers = new Set<number>();
  private readonly links: Set<string>;

  constructor(
    pageText: string,
    private readonly conventions: PageConventions,
  ) {
    this.text = comparable(pageText);
    this.links = new Set(pageText.match(LINK)?.flatMap((link) => [link, link.replace(/[.,;:)]{1,3}$/, "")]));
    const words = pageText.replace(LINK, " ").replace(/[０-９]/g, (wide) => wide.normalize("NFKC"));
    for (const { 0: digits, index } of words.matchAll(NUMBER)) {
      const isNegative = /(?:^|[^\p{L}\d])[-−]\p{Sc}?$/u.test(words.slice(Math.max(0, index - 3), index));
      for (const number of this.readingsOf(digits, words, index)) {
        this.numbers.add(number);
        if (isNegative) this.numbers.add(-number);
      }
    }
  }

  /** The model's value as the field's type, or null if the page does not hold it. */
  confirm(given: unknown, type: ValueType): Scalar | null {
    if (type === "boolean") {
      const isQuoted = isRecord(given) && typeof given.quote === "string" && this.holds(given.quote);
      return isQuoted && typeof given.value === "boolean" ? given.value : null;
    }
    if (type === "html" || (typeof given !== "string" && typeof given !== "number")) return null;
    if (isNumeric(type)) {
      const number = typeof given === "number" ? given : readNumber(given, ".");
      return number !== null && this.numbers.has(number) && (type === "number" || Number.isInteger(number))
        ? number
        : null;
    }
    const text = String(given).trim();
    if (type !== "url") return this.holds(text) ? text : null;
    const url = String(convertText(text, "url", this.conventions));
    return this.links.has(url) || this.links.has(text) ? url : null;
  }

  /** "1.299" is settled by its currency or the page's language where it can be. Otherwise the model may pick. */
  private readingsOf(digits: string, text: string, index: number): number[] {
    const before = /\D*$/.exec(text.slice(Math.max(0, index - 4), index))?.[0];
    const after = /^\D*/.exec(text.slice(index + digits.length, index + digits.length + 4))?.[0];
    const settled = readNumber(
      `${before} ${digits}  ${after?.replace(/^\p{L}$/u, "")}`,
      this.conventions.decimalMark,
    );
    const readings = settled === null ? [readNumber(digits, "."), readNumber(digits, ",")] : [settled];
    return readings.flatMap((number) => (number === null ? [] : Math.abs(number)));
  }

  private holds(given: string): boolean {
    const wanted = comparable(given);
    if (!wanted) return false;
    const joins = (inner = "", outer = ""): boolean =>
      WORD_CHARACTER.test(inner) && WORD_CHARACTER.test(outer);
    for (let at = this.text.indexOf(wanted); at >= 0; at = this.text.indexOf(wanted, at + 1)) {
      if (!joins(wanted[0], this.text[at - 1]) && !joins(wanted.at(-1), this.text[at + wanted.length]))
        return true;
    }
    return false;
  }
}
