import { createSieve, type Pattern } from "./sieve";

// Enough of each prefix to be rare. A chance match costs only a closer look.
const STEMS = ["hd_li", "hd_te"];
const LONGEST_PATTERN = 8;
const WRAPS = [..." \t\r\n\"'\\+-,:#>*=", "\\n", "\\r", "\\t", "%0A", "%0D", "%0a", "%0d", "%20"];

/** Escapers leave letters alone and disagree about the underscore, so only it has these rarer spellings. */
const UNDERSCORES = [
  ...[
    "#95",
    "#095",
    "#0095",
    "#00095",
    "#X5F",
    "#X5f",
    "#x005F",
    "#x005f",
    "#x0005F",
    "#x0005f",
    "lowbar",
    "UnderBar",
  ].map((name) => `&${name};`),
  ...["#95", "#x5F", "#x5f", "lowbar"].map((name) => `&amp;${name};`),
  ...["=5F", "=5f", "\\u{005F}", "\\u{005f}", "\\U0000005F", "\\U0000005f"],
];
/** What may fall within a key's first five characters. Further on, `decodings.ts` allows more. */
const BREAKS = [
  ..."\\=\r\n >\"'+",
  ...["\\r", "\\n", "<wbr>", "<wbr/>", "<wbr />", "&shy;", "&#8203;", "\xc2\xad", "\xe2\x80\x8b"],
  ...["\x1b[m", "\x1b[0m", "\x1b[K", "</span>", "</mark>", "</b>", "</em>"],
];

function inEitherCase(hex: string): string[] {
  return [...new Set([hex, hex.toUpperCase()])];
}

function spellingsOf(character: string): string[] {
  const code = character.charCodeAt(0);
  const escapes = inEitherCase(code.toString(16)).flatMap((hex) => [
    `%${hex}`,
    `%25${hex}`,
    `%2525${hex}`,
    `\\x${hex}`,
    `\\u00${hex}`,
    `\\u{${hex}}`,
    `&#x${hex};`,
  ]);
  const octal = `\\${code.toString(8)}`;
  return [character, `&#${code};`, octal, ...escapes, ...(character === "_" ? UNDERSCORES : [])];
}

function widen(text: string): string {
  return [...text].join("\0");
}

/** The base64 characters that `text` alone decides, at each of the three alignments. */
function base64Forms(text: string): string[] {
  return [0, 1, 2].map((lead) =>
    Buffer.from("\0".repeat(lead) + text)
      .toString("base64")
      .slice(Math.ceil((lead * 4) / 3), Math.floor(((lead + text.length) * 4) / 3)),
  );
}

const TEXT: Pattern[] = STEMS.map((stem) => ({ steps: [...stem].map(spellingsOf), gaps: BREAKS }));

const BASE64: Pattern[] = STEMS.flatMap((stem) => [stem, widen(stem), ...base64Forms(stem)])
  .flatMap(base64Forms)
  .map((form) => ({ steps: [...form.slice(0, LONGEST_PATTERN)].map((letter) => [letter]), gaps: WRAPS }));

const HEX: Pattern[] = STEMS.flatMap((stem) => [stem, widen(stem)]).map((text) => ({
  steps: [
    ...Buffer.from(text)
      .toString("hex")
      .slice(0, LONGEST_PATTERN + 2),
  ].map(inEitherCase),
  gaps: [...WRAPS, "0x"],
}));

export const hasAnyPrefix = createSieve([...TEXT, ...BASE64, ...HEX]);
export const hasTextPrefix = createSieve(TEXT);
export const hasBase64Prefix = createSieve(BASE64);
export const hasHexPrefix = createSieve(HEX);
