import {
  drawnChildren,
  isElement,
  startsLine,
  type PageElement,
  type PageNode,
} from "../extraction/page-tree";
import { LineWriter } from "./line-writer";
import { isUnreadable, raisedNumber, rawText } from "./readable-nodes";

const PARAGRAPH = /^(p|h[1-6]|blockquote|pre|table)$/;

export interface TextOptions {
  /** XML has no inline elements, so each gets a line. */
  isXml?: boolean;
  /** Text to write in place of an element, or undefined to read it as usual. */
  replace?(element: PageElement): string | undefined;
  /** Text to add after an element. */
  annotate?(element: PageElement): string | undefined;
}

/** What a reader sees of a page, with a line for each block and a tab between table cells. */
export function toText(nodes: PageNode[], { isXml, replace, annotate }: TextOptions = {}): string {
  const out = new LineWriter();

  function separate(element: PageElement): void {
    if (isXml) out.endLine();
    else if (element.name === "td" || element.name === "th") out.gap("\t");
    else if (startsLine(element)) out.endLine(PARAGRAPH.test(element.name) ? 2 : 1);
  }

  function write(node: PageNode): void {
    if (node.nodeType === 3) return out.words(node.data);
    if (!isElement(node)) return drawnChildren(node).forEach(write);
    if (!isXml && isUnreadable(node)) return;
    separate(node);
    const replacement = replace?.(node) ?? raisedNumber(node);
    if (replacement !== undefined) out.words(replacement);
    else if (node.name === "pre") out.preformatted(rawText(node).trimEnd());
    else drawnChildren(node).forEach(write);
    out.words(annotate?.(node) ?? "");
    separate(node);
  }

  nodes.forEach(write);
  return out.toString();
}
