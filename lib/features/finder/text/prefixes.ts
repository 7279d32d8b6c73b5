import { createSieve, type Pattern } from "./sieve";

// Enough of each prefix to be rare. A chance match costs only a closer look.
const STEMS = ["hd_li", "hd_te"];
const LONGEST_PATTERN = 8;
const WRAPS = [..." \t\r\n\"'\\+-,:#>*", "\\n", "\\r", "\\t", "%0A", "%0D", "%0a", "%0d", "%20"];

function inEitherCase(hex: string): string[] {
  return [...new Set([hex, hex.toUpperCase()])];
}

function spellingsOf(character: string): string[] {
  const code = character.charCodeAt(0);
  const escapes = inEitherCase(code.toString(16)).flatMap((hex) => [
    `%${hex}`,
    `%25${hex}`,
    `\\x${hex}`,
    `\\u00${hex}`,
    `\\u{${hex}}`,
    `&#x${hex};`,
  ]);
  return [character, `&#${code};`, ...escapes];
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

const TEXT: Pattern[] = STEMS.map((stem) => ({ steps: [...stem].map(spellingsOf), gaps: ["\\"] }));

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
