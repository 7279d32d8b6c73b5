export type Span = [start: number, end: number];

/** One way of reading some bytes, and the way back from a place in it to theirs. */
export interface Reading {
  bytes: Buffer;
  sourceOf(span: Span): Span;
}

const ESCAPE = new RegExp(
  [
    String.raw`%(?:25){0,2}(?<hex>[\da-f]{2})`,
    // Quoted-printable. Only for the two characters that mail programs escape, as `=` also stands before plain keys.
    String.raw`=(?<quoted>5F|2D)`,
    String.raw`\\{1,4}(?:(?:u00|x|U000000)(?<code>[\da-f]{2})|u\{0{0,4}(?<braced>[\da-f]{2})\}|(?<octal>[01][0-7]{2})|(?<literal>[_-]))`,
    String.raw`&(?:amp;){0,2}(?:#x0{0,4}(?<html>[\da-f]{2})|#0{0,4}(?<decimal>\d{2,3})|(?<named>lowbar|UnderBar|hyphen|dash));`,
  ].join("|"),
  "gi",
);

/** What is put into a long word and is no part of it. */
const INVISIBLE = new RegExp(
  [
    // A quoted-printable line break, as it stands or inside a JSON string; and a line continued with a backslash.
    String.raw`=(?:\r?\n|(?:\\r)?\\n)|\\\r?\n`,
    // A mail header that is folded from one encoded word to the next.
    String.raw`\?=\s{1,8}=\?[\w-]{1,20}\?Q\?`,
    // A soft hyphen, zero-width characters and a byte-order mark: in UTF-8, in quoted-printable and in HTML.
    String.raw`\xc2\xad|\xe2\x80[\x8b-\x8d]|\xe2\x81\xa0|\xef\xbb\xbf|=C2=AD|=E2=80=8B`,
    String.raw`<wbr ?/?>|&(?:shy|zwn?j|ZeroWidthSpace|#173|#8203|#xad|#x200b);|\\u200b`,
    // A terminal's colours, raw or as a logger escapes them.
    String.raw`(?:\x1b|\\(?:u001b|x1b|033|e))\[[\d;]{0,20}[mK]`,
  ].join("|"),
  "gi",
);

/** What may split a key, but may as well stand between two words: a line end, a highlighter's tag, joined strings. */
const SPLIT = new RegExp(
  [
    String.raw`["']\s{0,200}\+\s{0,200}["']`,
    String.raw` ?(?:\r?\n|<br ?/?>\r?\n?)[ \t>]{0,80}`,
    String.raw`</?(?:span|mark|em|strong|b|i|u)(?: [^<>]{0,200})?>`,
  ].join("|"),
  "gi",
);

const ESCAPED_SPACE = String.raw`\\\0?[nrt]|%0[ADad]|%20`;
const JOINED_STRINGS = String.raw`["']\s{0,200}\+\s{0,200}["']`;
// A sign that opens two lines running belongs to a diff, not to the data.
const DIFF_SIGN = String.raw`(?<sign>[+-])(?<=^\k<sign>.*\r?\n.)`;
const ESCAPED_SYMBOL = String.raw`(?:%|\\u00|&#x)(?<symbol>2[BFbf])|&#(?<decimal>4[37]);`;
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

/** Percent-encoding, quoted-printable, backslash escapes and HTML character references, in any mixture. */
export function readEscapes(source: Buffer): Reading[] {
  const { text, originOf } = rewrite(source, ESCAPE, ({ groups = {} }) => {
    const { hex, quoted, code, braced, html, octal, decimal, literal, named } = groups;
    if (literal ?? named) return literal ?? (/bar/i.test(named ?? "") ? "_" : "-");
    const value = decimal
      ? Number(decimal)
      : octal
        ? parseInt(octal, 8)
        : parseInt(hex ?? quoted ?? code ?? braced ?? html ?? "", 16);
    return String.fromCharCode(Math.min(value, 0xff));
  });
  if (text.length === source.length) return [];
  return [
    { bytes: Buffer.from(text, "latin1"), sourceOf: ([start, end]) => [originOf(start), originOf(end)] },
  ];
}

export function readWithoutInvisibles(source: Buffer): Reading[] {
  return readWithout(source, INVISIBLE);
}

export function readJoined(source: Buffer): Reading[] {
  return readWithout(source, SPLIT);
}

function readWithout(source: Buffer, pattern: RegExp): Reading[] {
  const { text, originOf } = rewrite(source, pattern, () => "");
  if (text.length === source.length) return [];
  // What was dropped after the last character is no part of the key.
  return [
    {
      bytes: Buffer.from(text, "latin1"),
      sourceOf: ([start, end]) => [originOf(start), originOf(end - 1) + 1],
    },
  ];
}

export function readBase64(source: Buffer): Reading[] {
  const digits = rewrite(source, NOT_BASE64, ({ groups: { symbol, decimal } = {} }) =>
    symbol || decimal ? String.fromCharCode(symbol ? parseInt(symbol, 16) : Number(decimal)) : "",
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
