import type { CheerioAPI } from "cheerio";

export type PageNode = ReturnType<CheerioAPI["root"]>[number]["children"][number];
export type PageElement = Extract<PageNode, { attribs: unknown }>;

const UNSEEN = new Set(["script", "style", "template", "noscript"]);
const ON_ITS_OWN_LINE =
  /^(address|article|aside|blockquote|br|d[dlt]|div|fig\w+|footer|h[1-6r]|header|li|main|nav|[ou]l|option|p|pre|section|t[dhr]|table)$/;
const RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function isElement(node: PageNode): node is PageElement {
  return "attribs" in node;
}

function joinText(nodes: PageNode[]): string {
  return nodes.map(textWithin).join("");
}

function textWithin(node: PageNode): string {
  if (node.nodeType === 3) return node.data;
  if (!isElement(node)) return "children" in node ? joinText(node.children) : "";
  if (UNSEEN.has(node.name)) return "";
  const text = joinText(node.children);
  // Keeps the cents of $19<sup>99</sup> from being read as 1999.
  if (node.name === "sup" && /^\d+$/.test(text))
    return text.replace(/\d/g, (digit) => RAISED_DIGITS.charAt(+digit));
  return ON_ITS_OWN_LINE.test(node.name) ? ` ${text} ` : text;
}

/** An element's text as a reader sees it, on one line. */
export function elementText(element: PageElement): string {
  return joinText(element.children).replace(/\s+/g, " ").trim();
}
