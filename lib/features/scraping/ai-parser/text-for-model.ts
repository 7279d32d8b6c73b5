import type { PageDocument } from "../extraction/load-document";
import { isStruck, numberText } from "../extraction/number-text";
import { drawnChildren, isElement, type PageElement } from "../extraction/page-tree";
import { destination } from "../formats/inline-markdown";
import { toText } from "../formats/to-text";

const FURNITURE = new Set(["nav", "footer", "aside", "dialog", "select"]);
const MAX_PRICE_PARTS = 6;

/** "$229<span>99</span>" as "$229.99", for an element that holds no more than such an amount. */
function amountWithCents(element: PageElement): string | undefined {
  const parts = drawnChildren(element);
  const isShallow = parts.every(
    (part) => !isElement(part) || (!isStruck(part) && part.children.every((inner) => !isElement(inner))),
  );
  if (parts.length < 2 || parts.length > MAX_PRICE_PARTS || !isShallow) return undefined;
  const text = numberText(element);
  const joined = text.replace(
    /(\d)([.,]?) ?(\p{Sc}?) ?([⁰¹²³⁴-⁹]{2})/u,
    (_, last: string, mark: string, sign: string, cents: string) => {
      const decimalMark = mark || (/\d\.\d{3}/.test(text) ? "," : ".");
      return `${last}${decimalMark}${cents.normalize("NFKC")}${sign}`;
    },
  );
  return joined === text ? undefined : joined;
}

function pageText(page: PageDocument, withLinks: boolean, withFurniture: boolean): string {
  if (page.kind === "json") return JSON.stringify(page.json);
  const title = page.kind === "html" ? page.$("head > title").first().text().replace(/\s+/g, " ").trim() : "";
  const body = toText(page.$.root().contents().toArray(), {
    isXml: page.kind === "xml",
    replace: (element) => (!withFurniture && FURNITURE.has(element.name) ? "" : amountWithCents(element)),
    annotate(element) {
      if (isStruck(element)) return " (struck out) ";
      const address =
        withLinks && destination(element.attribs.href ?? element.attribs.src, page.conventions.baseUrl);
      return address ? ` <${address.replaceAll("\\", "")}> ` : undefined;
    },
  });
  return `${title}\n\n${body}`.trim();
}

/** The page's visible text in at most `maxLength` characters. Menus and footers are the first to go, then the end. */
export function textForModel(page: PageDocument, maxLength: number, withLinks: boolean): string {
  const whole = pageText(page, withLinks, true);
  if (whole.length <= maxLength) return whole;
  const main = pageText(page, withLinks, false);
  if (main.length <= maxLength) return main;
  // A number cut in the middle would read as a smaller one.
  const start = main.slice(0, maxLength);
  const lastBreak = Math.max(start.lastIndexOf("\n"), start.lastIndexOf('",'));
  return lastBreak > maxLength * 0.8
    ? start.slice(0, lastBreak)
    : start.slice(0, -40) +
        start
          .slice(-40)
          .replace(/[\d\s.,]+$/, "")
          .toWellFormed();
}
