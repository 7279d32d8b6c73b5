export type Span = [start: number, end: number];

/** One way of reading some bytes, and the way back from a place in it to theirs. */
export interface Reading {
  bytes: Buffer;
  sourceOf(span: Span): Span;
}

const ESCAPE =
  /%(?:25)?([\da-f]{2})|\\{1,4}(?:u00([\da-f]{2})|x([\da-f]{2})|u\{([\da-f]{2})\}|([_-]))|&#x([\da-f]{2});|&#(\d{2,3});/gi;

const ESCAPED_SPACE = String.raw`\\\0?[nrt]|%0[ADad]|%20`;
const JOINED_STRINGS = String.raw`["']\s{0,200}\+\s{0,200}["']`;
// A sign that opens two lines running belongs to a diff, not to the data.
const DIFF_SIGN = String.raw`(?<sign>[+-])(?<=^\k<sign>.*\r?\n.)`;
const ESCAPED_SYMBOL = String.raw`(?:%|\\u00)(?<symbol>2[BFbf])`;
const NOT_BASE64 = new RegExp(
  [ESCAPED_SPACE, JOINED_STRINGS, DIFF_SIGN, ESCAPED_SYMBOL, String.raw`[^\w+/-]`].join("|"),
  "gm",
);
const NOT_HEX = new RegExp(String.raw`${ESCAPED_SPACE}|0x|[^\dA-Fa-f]`, "g");

/** Every second byte, from either side, which covers both byte orders at any offset. */
export function readUtf16(source: Buffer): Reading[] {
  if (!source.includes(0)) return [];
  return [0, 1].map((first) => {
    const bytes = Buffer.alloc((source.length + 1 - first) >> 1);
    for (let index = 0, at = first; index < bytes.length; index++, at += 2) {
      if (source[at + 1] === 0 || source[at - 1] === 0) bytes[index] = source[at] as number;
    }
    return { bytes, sourceOf: ([start, end]) => [first + 2 * start, first + 2 * end - 1] };
  });
}

/** Percent-encoding, backslash escapes and HTML character references, in any mixture. */
export function readEscapes(source: Buffer): Reading[] {
  const { text, originOf } = rewrite(
    source,
    ESCAPE,
    ([, percent, unicode, byte, braced, literal, html, decimal]) => {
      const code = decimal
        ? Number(decimal)
        : parseInt(percent ?? unicode ?? byte ?? braced ?? html ?? "", 16);
      return literal ?? String.fromCharCode(Math.min(code, 0xff));
    },
  );
  if (text.length === source.length) return [];
  return [
    { bytes: Buffer.from(text, "latin1"), sourceOf: ([start, end]) => [originOf(start), originOf(end)] },
  ];
}

export function readBase64(source: Buffer): Reading[] {
  const digits = rewrite(source, NOT_BASE64, ({ groups }) =>
    groups?.symbol ? String.fromCharCode(parseInt(groups.symbol, 16)) : "",
  );
  return atEveryAlignment(digits, "base64", 4, 6);
}

export function readHex(source: Buffer): Reading[] {
  return atEveryAlignment(
    rewrite(source, NOT_HEX, () => ""),
    "hex",
    2,
    4,
  );
}

/** Where the encoded text begins is unknown: other words run into it once separators are gone. */
function atEveryAlignment(
  { text, originOf }: Rewritten,
  encoding: "base64" | "hex",
  digitsPerGroup: number,
  bitsPerDigit: number,
): Reading[] {
  return Array.from({ length: digitsPerGroup }, (_, lead) => ({
    bytes: Buffer.from("A".repeat(lead) + text, encoding),
    sourceOf: ([start, end]) => [
      originOf(Math.max(0, Math.floor((start * 8) / bitsPerDigit) - lead)),
      originOf(Math.ceil((end * 8) / bitsPerDigit) - lead - 1) + 1,
    ],
  }));
}

interface Rewritten {
  text: string;
  originOf(index: number): number;
}

/** Replaces each match by at most one character, remembering where every character came from. */
function rewrite(source: Buffer, pattern: RegExp, replace: (match: RegExpExecArray) => string): Rewritten {
  const original = source.toString("latin1");
  const origins = new Int32Array(source.length + 1);
  let text = "";
  let at = 0;
  const keepUntil = (end: number): void => {
    for (let from = at; from <= end; from++) origins[text.length + from - at] = from;
    text += original.slice(at, end);
  };
  for (const match of original.matchAll(pattern)) {
    keepUntil(match.index);
    text += replace(match);
    at = match.index + match[0].length;
  }
  keepUntil(original.length);
  return { text, originOf: (index) => origins[index] as number };
}
