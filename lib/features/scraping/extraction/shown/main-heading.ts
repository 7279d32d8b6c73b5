import { classWords } from "../class-words";
import { elementText } from "../element-text";
import { isHidden, walkElements, type PageElement, type PageNode } from "../page-tree";

const MAX_CANDIDATES = 300;
const MAX_NAME_LENGTH = 300;
const MIN_SHARE_IN_TITLE = 0.7;
const NAME_CLASS = /\b(?:product|item|goods) ?(?:name|title)\b/;

/** Letters and digits only, so that names compare whatever their case and punctuation. */
export function comparable(text: string): string {
  return text
    .slice(0, MAX_NAME_LENGTH)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

function triplesOf(text: string): string[] {
  return Array.from({ length: Math.max(0, text.length - 2) }, (_, start) => text.slice(start, start + 3));
}

/** The heading that names what the page is about: the one most like the page's titles, or else its first `<h1>`. */
export function findMainHeading(nodes: PageNode[], titles: string[]): PageElement | undefined {
  const [headings, others]: [PageElement[], PageElement[]] = [[], []];
  walkElements(nodes, (element) => {
    if (element.name === "h1") headings.push(element);
    else if (element.name === "h2" || NAME_CLASS.test(classWords(element))) others.push(element);
    else return !isHidden(element) || element.name === "body";
    return element.name !== "h1" && element.name !== "h2";
  });
  const inTitles = new Set(titles.map(comparable).flatMap(triplesOf));
  const likeness = (element: PageElement): number => {
    const triples = triplesOf(comparable(elementText(element)));
    const shared = triples.filter((triple) => inTitles.has(triple)).length;
    if (shared < MIN_SHARE_IN_TITLE * triples.length) return 0;
    return element.name === "h1" ? shared * 1.5 : shared;
  };
  const first = headings.slice(0, MAX_CANDIDATES).find((heading) => elementText(heading) !== "");
  // Another element has to match half of a title to outrank an <h1>.
  const shortestTitle = Math.min(...titles.map((title) => comparable(title).length));
  let best = { element: first, score: 0 };
  for (const element of [...headings.slice(0, MAX_CANDIDATES), ...others.slice(0, MAX_CANDIDATES)]) {
    const score = likeness(element);
    const isEnough = element.name === "h1" || !first || score >= shortestTitle / 2;
    if (isEnough && score > best.score) best = { element, score };
  }
  return best.element;
}
