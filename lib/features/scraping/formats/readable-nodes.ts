import { raiseDigits } from "../extraction/element-text";
import {
  drawnChildren,
  isElement,
  isHidden,
  isUnseen,
  type PageElement,
  type PageNode,
} from "../extraction/page-tree";

const WITHOUT_READABLE_TEXT = new Set([
  "head",
  "svg",
  "iframe",
  "object",
  "canvas",
  "audio",
  "video",
  "datalist",
]);

/** Whether a reader sees none of the element. A hidden `<body>` is only waiting for a script to show it. */
export function isUnreadable(element: PageElement): boolean {
  return (
    isUnseen(element) ||
    WITHOUT_READABLE_TEXT.has(element.name) ||
    (isHidden(element) && !/^(html|body)$/.test(element.name))
  );
}

/** The text with its white space as written, for `<pre>` and `<code>`. */
export function rawText(node: PageNode): string {
  if (node.nodeType === 3) return node.data;
  if (isElement(node) && isUnseen(node)) return "";
  return isElement(node) && node.name === "br" ? "\n" : drawnChildren(node).map(rawText).join("");
}

/** The digits of a `<sup>` as raised ones, which keeps "$19⁹⁹" and "m²" from reading as 1999 and m2. */
export function raisedNumber(element: PageElement): string | undefined {
  const [only, ...others] = element.name === "sup" ? element.children : [];
  return only?.nodeType === 3 && others.length === 0 && /^\d+$/.test(only.data)
    ? raiseDigits(only.data)
    : undefined;
}
