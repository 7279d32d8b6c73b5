// 1,000,000 and 1 000 000, India's 10,00,000, and 1.000.000, where a second point rules out a decimal one.
const WHOLE = /^(\d+|\d{1,3}([,_'’\s]\d{3})+|\d{1,2}(,\d{2})+,\d{3}|\d{1,3}(\.\d{3}){2,})$/;
const AMBIGUOUS = /^([1-9]\d{0,2})\.(\d{3})$/;

export type TypedNumber = { value: number; problem?: undefined } | { value?: undefined; problem?: string };

/**
 * Reads a whole number as people type it, for every number field. When it cannot, `problem` is set only if there is
 * more to say than that a whole number is needed.
 */
export function readTypedNumber(typed: string): TypedNumber {
  const text = typed.normalize("NFKC").trim();
  if (WHOLE.test(text)) return { value: Number(text.replace(/\D/g, "")) };
  const [, thousands, rest] = AMBIGUOUS.exec(text) ?? [];
  if (!thousands) return {};
  return {
    problem: `“${text}” could mean ${Number(text)} or ${thousands}${rest}. Type it without the point.`,
  };
}

/** For `z.preprocess`: turns typed text into its number, and leaves anything else for the schema to judge. */
export function fromTyped(value: unknown, context: { addIssue(message: string): void }): unknown {
  if (typeof value !== "string") return value;
  const { value: number, problem } = readTypedNumber(value);
  if (problem) context.addIssue(problem);
  return number ?? value;
}

/** "$1,000.00" becomes "1,000". */
export function withoutSymbols(dollars: string): string {
  return dollars.replace(/^\s*\$|\.00?\s*$/g, "");
}
