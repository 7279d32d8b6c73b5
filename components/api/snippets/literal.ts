const LONGEST_INLINE = 60;

/** How a language writes JSON's values. */
export interface Notation {
  text: (value: string) => string;
  /** For null, true and false, where they differ from JSON's. */
  words?: Record<string, string>;
  list: [open: string, close: string];
  map: [open: string, close: string];
  /** What stands between a key and its value. */
  arrow: string;
  indent: string;
}

export function bracket([open, close]: [string, string], parts: string[], indent: string): string {
  const inline = parts.join(", ");
  if (inline.length <= LONGEST_INLINE && !inline.includes("\n")) return open + inline + close;
  return `${open}\n${parts.map((part) => `${indented(part, indent)},\n`).join("")}${close}`;
}

export function indented(code: string, indent: string): string {
  return indent + code.replaceAll("\n", `\n${indent}`);
}

export function literal(value: unknown, notation: Notation): string {
  const { text, words, list, map, arrow, indent } = notation;
  if (typeof value === "string") return text(value);
  if (typeof value !== "object" || value === null) return words?.[String(value)] ?? String(value);
  if (Array.isArray(value))
    return bracket(
      list,
      value.map((item) => literal(item, notation)),
      indent,
    );
  const entries = Object.entries(value).map(([name, item]) => text(name) + arrow + literal(item, notation));
  return bracket(map, entries, indent);
}

export const JSON_NOTATION: Notation = {
  text: (value) => JSON.stringify(value),
  list: ["[", "]"],
  map: ["{", "}"],
  arrow: ": ",
  indent: "    ",
};

/** A double-quoted string for the languages that spell a control character `\u{1f}`, with `special` escaped too. */
export function quoted(value: string, special = ""): string {
  const escape = (character: string): string => {
    if (character === "\n") return "\\n";
    if (character < " ") return `\\u{${character.charCodeAt(0).toString(16)}}`;
    return `"\\${special}`.includes(character) ? `\\${character}` : character;
  };
  return `"${[...value].map(escape).join("")}"`;
}
