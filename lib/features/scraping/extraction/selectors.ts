import { load } from "cheerio/slim";
import { compile } from "json-p3";

export const MAX_SELECTOR_LENGTH = 500;

const ELEMENTS = new Set(
  `a abbr address article aside b blockquote body button caption cite code dd del details div dl dt em figcaption figure
  footer form h1 h2 h3 h4 h5 h6 head header i ins label legend li main mark nav ol option p pre q s section select small
  span strong sub summary sup table tbody td textarea tfoot th thead time title tr u ul`.split(/\s+/),
);
const ELEMENTS_WITHOUT_TEXT = new Set(
  "audio html iframe img input link meta picture script source svg video".split(" "),
);

const tinyDocument = load("<p></p>").root();

export function isTextElementName(word: string): boolean {
  return ELEMENTS.has(word);
}

export function isCssSelector(selector: string): boolean {
  if (!selector || selector.length > MAX_SELECTOR_LENGTH) return false;
  try {
    tinyDocument.find(selector);
    return true;
  } catch {
    return false;
  }
}

/** No CSS selector starts with a dollar sign. */
export function isJsonPath(selector: string): boolean {
  return selector.trimStart().startsWith("$");
}

/** Why `path` is not a JSONPath, or undefined if it is one. */
export function jsonPathProblem(path: string): string | undefined {
  if (path.length > MAX_SELECTOR_LENGTH) return `Keep a JSONPath to ${MAX_SELECTOR_LENGTH} characters.`;
  try {
    compile(path);
    return undefined;
  } catch (error) {
    return `This is not a JSONPath (RFC 9535): ${(error as Error).message}.`;
  }
}

/** Whether the text reads as a phrase, such as "the length of the warranty", more than as a selector. */
export function readsAsWords(text: string): boolean {
  if (/^\s*[$.#[:*>@]|^\s*[\w-]+[#[]|^\s*[\w-]+[.:][\w-]|\s[>+~]\s/.test(text)) return false;
  if (/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Hangul}\p{Script=Thai}]/u.test(text)) return true;
  const words = text.trim().toLowerCase().split(/\s+/);
  const isPlainWord = (word: string): boolean =>
    /^\p{L}+$/u.test(word) && !ELEMENTS.has(word) && !ELEMENTS_WITHOUT_TEXT.has(word);
  return words.length > 1 && words.some((word) => isPlainWord(word.replace(/[,.?:]$/, "")));
}
