import { drawnChildren, isElement, isUnseen, startsLine, type PageElement, type PageNode } from "./page-tree";

const RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function raiseDigits(text: string): string {
  return text.replace(/\d/g, (digit) => RAISED_DIGITS.charAt(+digit));
}

function joinText(parent: PageNode): string {
  let text = "";
  for (const node of drawnChildren(parent)) text += textWithin(node);
  return text;
}

function textWithin(node: PageNode): string {
  if (node.nodeType === 3) return node.data;
  if (!isElement(node)) return joinText(node);
  if (isUnseen(node)) return "";
  const text = joinText(node);
  // Keeps the cents of $19<sup>99</sup> from being read as 1999.
  if (node.name === "sup" && /^\d+$/.test(text)) return raiseDigits(text);
  return startsLine(node) ? ` ${text} ` : text;
}

/** An element's text as a reader sees it, on one line. */
export function elementText(element: PageElement): string {
  return joinText(element).replace(/\s+/g, " ").trim();
}
