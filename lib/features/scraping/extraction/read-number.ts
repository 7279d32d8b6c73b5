const MAX_TEXT_LENGTH = 500;

// Digits grouped by spaces or apostrophes, or else joined by dots and commas.
const NUMBER = /\d{1,3}(?:[ '’]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,]\d+)*|(?<![\p{L}\d.])\.\d+/gu;
const PERCENTAGE = /[-−]?\d+(?:[.,]\d+)? ?%/g;
const SCALE_WORD =
  /^(?:[kKMB]| ?(?:bn|mn|[Mm]io|thousand|[mb]illions?|lakhs?|crores?))(?!\p{L})|^ ?[万億亿千]/u;
const MINUS = /(?:^|[\s(:\p{Sc}])[-−]\p{Sc}?$/u;

// Three digits after the mark that a currency customarily groups with are thousands, since prices have two decimals.
const GROUPS_WITH_DOT = /[€₫₺]|R\$|(?<!\p{L})(?:EUR|BRL|kr|zł|Kč|Rp|TL|Ft|lei)(?!\p{L})/u;
const GROUPS_WITH_COMMA = /(?<!R)\$|[£¥￥₹₩円元원]|^€|(?<!\p{L})(?:USD|GBP|JPY|CNY|INR|CAD|AUD|Rs)(?!\p{L})/u;

export type DecimalMark = "." | ",";

export function decimalMarkOf(language: string | undefined): DecimalMark | undefined {
  try {
    const [locale] = Intl.NumberFormat.supportedLocalesOf(language?.trim().replace("_", "-"));
    if (!locale) return undefined;
    return new Intl.NumberFormat(locale).format(1.5).includes(",") ? "," : ".";
  } catch {
    return undefined;
  }
}

function normalise(text: string): string {
  return (
    text
      .replace(
        /(\d)[.,]?\s?(\p{Sc}?)\s?([⁰¹²³⁴-⁹]{2})/gu,
        (_, last: string, sign: string, cents: string) => `${last}·${cents.normalize("NFKC")}${sign}`,
      )
      // French shops write the euro sign where the comma would be: 19€99.
      .replace(/(?<![.,]\d?)(\d)€(\d\d)(?![\d.,]?\d|\s?[€%])/g, "$1·$2€")
      .replace(/[０-９，．]/g, (wide) => wide.normalize("NFKC"))
      .replace(/\s+/g, " ")
      .trim()
  );
}

/** Whether the last dot or comma starts the decimals; undefined when it could as well group thousands. */
function endsInDecimals(
  digits: string,
  text: string,
  pageMark: DecimalMark | undefined,
): boolean | undefined {
  const marks = digits.match(/[^\d]/g) ?? [];
  const last = marks.at(-1);
  if (last !== "." && last !== ",") return false;
  if (marks.length > 1) return marks.at(-2) !== last;
  if (!/^[1-9]\d{0,2}[.,]\d{3}$/.test(digits)) return true;
  if ((last === "." ? GROUPS_WITH_DOT : GROUPS_WITH_COMMA).test(text)) return false;
  return pageMark && pageMark === last;
}

function readDigits(digits: string, text: string, pageMark: DecimalMark | undefined): number | null {
  const hasDecimals = endsInDecimals(digits, text, pageMark);
  if (hasDecimals === undefined) return null;
  const groups = digits.split(/\D/);
  const decimals = hasDecimals ? groups.pop() : "";
  // Thousands, or the Indian lakh and crore. Anything else is a date, a version or an address.
  if (groups.length > 1 && !/^[1-9]\d{0,2}((,\d{3})+|(,\d\d)+,\d{3})$/.test(groups.join())) return null;
  const value = Number(`${groups.join("")}.${decimals}`);
  return value <= Number.MAX_SAFE_INTEGER ? value : null;
}

/**
 * The one number in a text such as "$1,299.00" or "1.299,00 €". Null when there is none, when there are several, or
 * when "1.299" could be either reading and neither its currency nor the page's language says which.
 */
export function readNumber(written: string, pageMark?: DecimalMark): number | null {
  if (written.length > MAX_TEXT_LENGTH) return null;
  const whole = normalise(written);
  const withoutDiscount = whole.replace(PERCENTAGE, " ");
  const raised = /·(\d\d)(?!\d)/;
  const cents = Number(raised.exec(whole)?.[1] ?? 0);
  const text = (/\d/.test(withoutDiscount) ? withoutDiscount : whole).replace(raised, "");

  const values = [...text.matchAll(NUMBER)].map(({ 0: digits, index }) => {
    const value = SCALE_WORD.test(text.slice(index + digits.length))
      ? null
      : readDigits(digits, text, pageMark);
    if (value === null || (cents > 0 && !Number.isInteger(value))) return null;
    const amount = cents > 0 ? (value * 100 + cents) / 100 : value;
    return MINUS.test(text.slice(0, index)) ? -amount : amount;
  });
  return new Set(values).size === 1 ? (values[0] ?? null) : null;
}
