const STRING = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*(?:"|$)`;
const STRING_OR_NOISE = new RegExp(String.raw`${STRING}|/\*[^]*?(?:\*/|$)|//[^\n]*|,(?=\s*[}\]])`, "g");
const STRING_OR_BRACKET = new RegExp(`${STRING}|[{}[\\]]`, "g");
/** Parsed as a number, 24.990 would lose the zero that shows its dot may group thousands. */
const PRICE_WITH_THREE_DECIMALS = /("(?:low|high)?price"\s*:\s*)(\d{1,3}\.\d{3})(?=\s*[,}])/gi;

function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function mendString(text: string): string {
  return text
    .replace(/\p{Cc}/gu, " ")
    .replace(/\\(u[\da-f]{4}|["\\/bfnrt])|\\/gi, (escape, valid) => (valid ? escape : ""));
}

/** The objects and lists that stand side by side in `text`, whatever is between them. */
function topLevelParts(text: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(STRING_OR_BRACKET)) {
    if (token === "{" || token === "[") {
      if (depth++ === 0) start = index;
    } else if ((token === "}" || token === "]") && depth > 0 && --depth === 0)
      parts.push(text.slice(start, index + 1));
  }
  return parts;
}

/**
 * The values in a JSON-LD script. Pages wrap it in comment marks, break lines inside its strings, leave comments and
 * trailing commas, escape apostrophes, and put several objects in one script.
 */
export function parseLeniently(script: string): unknown[] {
  const source = script.replace(PRICE_WITH_THREE_DECIMALS, '$1"$2"');
  const wellFormed = tryParse(source);
  if (wellFormed !== undefined) return [wellFormed];
  const mended = source
    .replace(/(?:\/\/\s?)?(?:<!\[CDATA\[|\]\]>)/g, " ")
    .replace(STRING_OR_NOISE, (token) => (token.startsWith('"') ? mendString(token) : " "));
  return topLevelParts(mended).flatMap((part) => tryParse(part) ?? []);
}
