import {
  drawnChildren,
  isElement,
  startsLine,
  walkElements,
  type PageElement,
  type PageNode,
} from "../extraction/page-tree";
import { escapeLineStart, escapeText, fenceFor, inlineMarkdown, isInlineMarkup } from "./inline-markdown";
import { LineWriter } from "./line-writer";
import { isUnreadable, raisedNumber, rawText } from "./readable-nodes";

/** Lists and quotations deeper than this are not indented further, or the margins would outgrow the page. */
const MAX_NESTING = 12;
const MAX_COLUMNS = 100;

function childrenNamed(parent: PageElement, name: RegExp): PageElement[] {
  return drawnChildren(parent)
    .filter(isElement)
    .filter((child) => name.test(child.name) && !isUnreadable(child));
}

function contains(element: PageElement, name: RegExp): boolean {
  let isFound = false;
  walkElements(element.children, (inner) => !(isFound ||= name.test(inner.name)));
  return isFound;
}

class MarkdownWriter {
  readonly out = new LineWriter();
  private nesting = 0;
  private listDepth = 0;

  constructor(private readonly baseUrl: string | undefined) {}

  write(node: PageNode): void {
    const { out } = this;
    if (node.nodeType === 3)
      return out.words(node.data, (words) =>
        out.isAtLineStart ? escapeLineStart(escapeText(words)) : escapeText(words),
      );
    if (!isElement(node) || isUnreadable(node)) return;
    const raised = raisedNumber(node);
    if (raised) return out.write(raised);
    if (isInlineMarkup(node)) return out.words(inlineMarkdown(node, this.baseUrl));
    if (!startsLine(node)) return this.writeChildren(node);
    if (node.name === "br") return this.breakLine();

    const breaks = this.listDepth > 0 && /^([ou]l|li|div)$/.test(node.name) ? 1 : 2;
    out.endLine(breaks);
    this.writeBlock(node);
    out.endLine(breaks);
  }

  private writeChildren(element: PageElement): void {
    for (const child of drawnChildren(element)) this.write(child);
  }

  private breakLine(): void {
    if (this.out.isAtLineStart) return this.out.endLine(2);
    this.out.gap("");
    this.out.write("  ");
    this.out.endLine();
  }

  private writeBlock(element: PageElement): void {
    const { name } = element;
    if (/^h[1-6]$/.test(name)) {
      const heading = this.oneLine(element);
      if (heading) this.out.write(`${"#".repeat(Number(name[1]))} ${heading}`);
    } else if (name === "hr") this.out.write("---");
    else if (name === "pre") this.writeCode(element);
    else if (name === "blockquote") this.indented("> ", "> ", element);
    else if (name === "ul" || name === "ol") this.writeList(element);
    else if (name === "table") this.writeTable(element);
    else this.writeChildren(element);
  }

  private oneLine(element: PageElement): string {
    return inlineMarkdown(element, this.baseUrl).replace(/\s+/g, " ").trim();
  }

  private indented(first: string, later: string, element: PageElement): void {
    if (this.nesting === MAX_NESTING) return this.writeChildren(element);
    this.nesting += 1;
    this.out.withMargin(first, later, () => this.writeChildren(element));
    this.nesting -= 1;
  }

  private writeCode(pre: PageElement): void {
    const code = rawText(pre).trimEnd();
    const classes = [pre, ...childrenNamed(pre, /^code$/)].map(({ attribs }) => attribs.class).join(" ");
    const language = /\blang(?:uage)?-([\w+#-]+)/.exec(classes)?.[1] ?? "";
    const fence = fenceFor(code, 3);
    if (code) this.out.preformatted(`${fence}${language}\n${code}\n${fence}`);
  }

  private writeList(list: PageElement): void {
    let number = Number(/^\d{1,6}$/.exec(list.attribs.start ?? "")?.[0] ?? 1);
    this.listDepth += 1;
    for (const item of drawnChildren(list)) {
      if (!isElement(item) || item.name !== "li") this.write(item);
      else if (!isUnreadable(item)) {
        const marker = list.name === "ol" ? `${number++}. ` : "- ";
        this.out.endLine();
        this.indented(marker, " ".repeat(marker.length), item);
      }
    }
    this.listDepth -= 1;
  }

  private writeTable(table: PageElement): void {
    const rows = childrenNamed(table, /^t(head|body|foot)$/)
      .flatMap((section) => childrenNamed(section, /^tr$/))
      .map((row) => childrenNamed(row, /^t[dh]$/));
    const spanOf = ({ attribs }: PageElement): number =>
      Math.min(Math.max(parseInt(attribs.colspan ?? "") || 1, 1), MAX_COLUMNS);
    const columns = rows.reduce(
      (most, cells) =>
        Math.max(
          most,
          cells.reduce((sum, cell) => sum + spanOf(cell), 0),
        ),
      0,
    );
    // A table that lays the page out cannot go into one-line cells.
    if (columns < 2 || columns > MAX_COLUMNS || contains(table, /^(table|h[12]|pre)$/))
      return this.writeChildren(table);

    for (const caption of childrenNamed(table, /^caption$/)) this.out.words(this.oneLine(caption));
    this.out.endLine(2);
    rows.forEach((cells, index) => {
      const texts = cells.flatMap((cell) => [
        this.oneLine(cell).replaceAll("|", "\\|"),
        ...Array<string>(spanOf(cell) - 1).fill(""),
      ]);
      const padding = index === 0 ? Array<string>(columns - texts.length).fill("") : [];
      this.out.preformatted(`| ${[...texts, ...padding].join(" | ")} |`);
      if (index === 0) this.out.preformatted(`|${" --- |".repeat(columns)}`);
    });
  }
}

/** What a reader sees of a page, as GitHub Flavored Markdown with absolute links. */
export function toMarkdown(nodes: PageNode[], baseUrl: string | undefined): string {
  const writer = new MarkdownWriter(baseUrl);
  for (const node of nodes) writer.write(node);
  return writer.out.toString();
}
