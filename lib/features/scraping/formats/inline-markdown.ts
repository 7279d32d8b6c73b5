import {
  drawnChildren,
  isElement,
  startsLine,
  type PageElement,
  type PageNode,
} from "../extraction/page-tree";
import { isUnreadable, raisedNumber, rawText } from "./readable-nodes";

const MARKS = new Map(
  Object.entries({ strong: "**", b: "**", em: "*", i: "*", del: "~~", s: "~~", strike: "~~" }),
);
const CODE = new Set(["code", "kbd", "samp"]);

/** Keeps a page's own text from being read as Markdown or HTML. */
export function escapeText(text: string): string {
  return text.replace(/[\\`*[\]<~]|(?<![\p{L}\d])_|_(?![\p{L}\d])|&(?=#?\w{1,32};)/gu, "\\$&");
}

/** Escapes what would begin a heading, a quotation or a list at the start of a line. */
export function escapeLineStart(text: string): string {
  return text.replace(/^(?:[#>|]|[-+=](?=[\s=-]|$))/, "\\$&").replace(/^(\d{1,9})([.)])(?=\s|$)/, "$1\\$2");
}

/** More backticks than any run of them in `code`. */
export function fenceFor(code: string, least: number): string {
  let longest = least - 1;
  for (const [run] of code.matchAll(/`+/g)) longest = Math.max(longest, run.length);
  return "`".repeat(longest + 1);
}

/** An absolute address that is safe between Markdown's parentheses. Undefined for scripts and inline data. */
export function destination(address: string | undefined, baseUrl: string | undefined): string | undefined {
  const written = address?.trim();
  const url = written ? (URL.parse(written, baseUrl)?.href ?? written) : undefined;
  if (!url || /^(javascript|vbscript|data):/i.test(url)) return undefined;
  return url.replace(/[\s()<>\\]/g, (character) =>
    /[()]/.test(character) ? `\\${character}` : encodeURI(character),
  );
}

export function isInlineMarkup({ name }: PageElement): boolean {
  return name === "a" || name === "img" || MARKS.has(name) || CODE.has(name);
}

/** Marks must touch the words they enclose, so white space at either end stays outside. */
function enclose(text: string, open: string, close: string): string {
  const words = text.trim();
  if (!words) return text;
  return `${/^\s/.test(text) ? " " : ""}${open}${words}${close}${/\s/.test(text.at(-1) ?? "") ? " " : ""}`;
}

/** A node as Markdown on one line. `open` holds the marks already in force, which are not repeated inside. */
export function inlineMarkdown(node: PageNode, baseUrl: string | undefined, open: string[] = []): string {
  if (node.nodeType === 3) return escapeText(node.data);
  if (!isElement(node) || isUnreadable(node)) return "";
  const { name, attribs } = node;
  if (name === "img") {
    const source = destination(attribs.src, baseUrl) ?? destination(attribs["data-src"], baseUrl);
    return source ? `![${escapeText(attribs.alt ?? "")}](${source})` : "";
  }
  if (CODE.has(name)) {
    const code = rawText(node);
    const [fence, padding] = [fenceFor(code, 1), code.includes("`") ? " " : ""];
    return enclose(code, fence + padding, padding + fence);
  }
  const href = name === "a" ? destination(attribs.href, baseUrl) : undefined;
  const mark = href ? "[" : MARKS.get(name);
  const isNew = mark !== undefined && !open.includes(mark);
  let text = raisedNumber(node) ?? "";
  if (!text)
    for (const child of drawnChildren(node))
      text += inlineMarkdown(child, baseUrl, isNew ? [...open, mark] : open);
  if (isNew) return enclose(text, mark, href ? `](${href})` : mark);
  return startsLine(node) ? ` ${text} ` : text;
}
